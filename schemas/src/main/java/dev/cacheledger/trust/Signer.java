package dev.cacheledger.trust;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.event.Signature;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Internal;
import java.security.PrivateKey;
import java.security.cert.X509Certificate;

/** A private key with its certificate. Immutable, and safe for many threads. */
public final class Signer {
    private final PrivateKey key;

    /** Refuses a key that is not the certificate's, since nobody could verify what it signed. */
    public Signer(PrivateKey key, X509Certificate certificate) {
        checkPair(key, certificate);
        this.key = key;
    }

    public Signature sign(Statement statement) {
        return new Signature(null, statement.expiresAt(), Scheme.NATIVE.sign(key, statement.toBytes()));
    }

    /** Signs the text of a shadir entry. */
    @Internal
    public Bytes signEntry(String text) {
        return Scheme.SHADIR.sign(key, text.getBytes(UTF_8));
    }

    static void checkPair(PrivateKey key, X509Certificate certificate) {
        byte[] probe = "cacheledger-probe".getBytes(UTF_8);
        if (!Scheme.NATIVE.verifies(certificate.getPublicKey(), probe, Scheme.NATIVE.sign(key, probe))) {
            throw new BadInput("key", "does not belong to the certificate of " + certificate.getSubjectX500Principal());
        }
    }
}
