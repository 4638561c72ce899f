package dev.cacheledger.trust;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;

/** How bytes are signed. */
enum Scheme {
    NATIVE("SHA256withRSA"),
    /** Its clients verify only SHA-1 with RSA. */
    SHADIR("SHA1withRSA");

    private final String forRsa;

    Scheme(String forRsa) {
        this.forRsa = forRsa;
    }

    Bytes sign(PrivateKey key, byte[] message) {
        try {
            Signature signer = Signature.getInstance(algorithmFor(key));
            signer.initSign(key);
            signer.update(message);
            return Bytes.of(signer.sign());
        } catch (GeneralSecurityException e) {
            throw new BadInput("key", "cannot sign: " + e.getMessage());
        }
    }

    boolean verifies(PublicKey key, byte[] message, Bytes signature) {
        try {
            Signature verifier = Signature.getInstance(algorithmFor(key));
            verifier.initVerify(key);
            verifier.update(message);
            return verifier.verify(signature.toArray());
        } catch (GeneralSecurityException malformed) {
            return false;
        }
    }

    private String algorithmFor(Key key) {
        return switch (key.getAlgorithm()) {
            case "RSA" -> forRsa;
            case "EC" -> "SHA256withECDSA";
            default -> "Ed25519";
        };
    }
}
