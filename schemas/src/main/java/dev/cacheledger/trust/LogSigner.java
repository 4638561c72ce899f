package dev.cacheledger.trust;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Internal;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.SecureRandom;
import java.security.Signature;
import java.security.interfaces.EdECPrivateKey;
import java.security.spec.NamedParameterSpec;
import java.util.Base64;
import java.util.HexFormat;

/** Signs a log's checkpoints. The same head always gets the same signature. */
@Internal
public final class LogSigner {
    public static final int SEED_BYTES = 32;

    /** What PKCS #8 puts before an Ed25519 key's seed. */
    private static final String DER_PREFIX = "302e020100300506032b657004220420";

    private final PrivateKey secret;
    private final LogKey key;

    public LogSigner(String name, byte[] seed) {
        try {
            // The JDK derives a public key only as it generates a pair, and that from the first bytes that it is given.
            KeyPairGenerator generator = KeyPairGenerator.getInstance(LogKey.ALGORITHM);
            generator.initialize(NamedParameterSpec.ED25519, new SecureRandom() {
                private static final long serialVersionUID = 1;

                @Override
                public void nextBytes(byte[] bytes) {
                    System.arraycopy(seed, 0, bytes, 0, bytes.length);
                }
            });
            KeyPair pair = generator.generateKeyPair();
            this.secret = pair.getPrivate();
            this.key = LogKey.of(name, pair.getPublic());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM lacks Ed25519", e);
        }
    }

    /** The seed of a key in PEM. {@code name} is what an error calls the text. */
    public static byte[] seedIn(String name, String pem) {
        if (!(Pem.privateKey(name, pem) instanceof EdECPrivateKey key)) {
            throw new BadInput(name, "must be an Ed25519 key; `openssl genpkey -algorithm ed25519` makes one");
        }
        return key.getBytes().orElseThrow();
    }

    public static String pemOf(byte[] seed) {
        byte[] der = HexFormat.of().parseHex(DER_PREFIX + HexFormat.of().formatHex(seed));
        return "-----BEGIN PRIVATE KEY-----\n" + Base64.getEncoder().encodeToString(der)
                + "\n-----END PRIVATE KEY-----\n";
    }

    public LogKey key() {
        return key;
    }

    public String sign(TreeHead head) {
        try {
            Signature signing = Signature.getInstance(LogKey.ALGORITHM);
            signing.initSign(secret);
            signing.update(head.text().getBytes(UTF_8));
            return key.checkpoint(head, signing.sign());
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("this JVM cannot sign with Ed25519", e);
        }
    }
}
