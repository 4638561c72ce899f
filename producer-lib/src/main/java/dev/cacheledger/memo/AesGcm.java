package dev.cacheledger.memo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Text;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.Map;
import javax.crypto.Cipher;
import javax.crypto.SecretKey;
import javax.crypto.spec.GCMParameterSpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * AES-GCM with a random nonce, under named secrets. It encrypts with one, and decrypts with any that it has. Immutable.
 *
 * <p>A value is the version byte 1, the length of the secret's name in one byte, that name, a 12-byte nonce, the
 * ciphertext and a 16-byte tag. The tag also covers all that precedes the nonce, and the key's id.
 */
public final class AesGcm implements Encryption {
    private static final byte VERSION = 1;
    private static final int MAX_NAME_BYTES = 64;
    private static final int NONCE_BYTES = 12;
    private static final int TAG_BYTES = 16;
    private static final SecureRandom RANDOM = new SecureRandom();

    private final String current;
    private final Map<String, SecretKey> secrets;

    private AesGcm(String current, Map<String, SecretKey> secrets) {
        this.current = current;
        this.secrets = secrets;
    }

    /**
     * Encrypts and decrypts with one secret.
     *
     * @param name stored in the clear with each value; at most 64 bytes
     * @param secret 16, 24 or 32 random bytes
     */
    public static AesGcm of(String name, byte[] secret) {
        return new AesGcm(name, Map.of()).alsoDecrypting(name, secret);
    }

    /** A copy that also reads what was encrypted with another secret: a retired one, or the next. */
    public AesGcm alsoDecrypting(String name, byte[] secret) {
        Text.check("secret name", name, MAX_NAME_BYTES);
        if (secret.length != 16 && secret.length != 24 && secret.length != 32) {
            throw new BadInput("secret", "has " + secret.length + " bytes; AES takes 16, 24 or 32");
        }
        Map<String, SecretKey> more = new HashMap<>(secrets);
        if (more.put(name, new SecretKeySpec(secret, "AES")) != null) {
            throw new BadInput("secret name", Text.quote(name) + " is given twice");
        }
        return new AesGcm(current, more);
    }

    @Override
    public byte[] encrypt(KeyId id, byte[] plaintext) throws GeneralSecurityException {
        byte[] name = current.getBytes(UTF_8);
        byte[] nonce = new byte[NONCE_BYTES];
        RANDOM.nextBytes(nonce);
        ByteBuffer sealed = ByteBuffer.allocate(2 + name.length + NONCE_BYTES + plaintext.length + TAG_BYTES);
        sealed.put(VERSION).put((byte) name.length).put(name).put(nonce);
        cipher(Cipher.ENCRYPT_MODE, id, sealed.array()).doFinal(ByteBuffer.wrap(plaintext), sealed);
        return sealed.array();
    }

    @Override
    public byte[] decrypt(KeyId id, byte[] ciphertext) throws GeneralSecurityException {
        int start = ciphertext.length < 2 ? 0 : nonceOffset(ciphertext) + NONCE_BYTES;
        if (ciphertext.length < start + TAG_BYTES || ciphertext[0] != VERSION) {
            throw new GeneralSecurityException("the value is not in version " + VERSION + " of the AES-GCM format");
        }
        return cipher(Cipher.DECRYPT_MODE, id, ciphertext).doFinal(ciphertext, start, ciphertext.length - start);
    }

    private Cipher cipher(int mode, KeyId id, byte[] sealed) throws GeneralSecurityException {
        int nonce = nonceOffset(sealed);
        String name = new String(sealed, 2, nonce - 2, UTF_8);
        SecretKey secret = secrets.get(name);
        if (secret == null) {
            throw new GeneralSecurityException("the value is encrypted with the unknown secret " + Text.quote(name));
        }
        Cipher cipher = Cipher.getInstance("AES/GCM/NoPadding");
        cipher.init(mode, secret, new GCMParameterSpec(TAG_BYTES * Byte.SIZE, sealed, nonce, NONCE_BYTES));
        cipher.updateAAD(sealed, 0, nonce);
        cipher.updateAAD(id.bytes());
        return cipher;
    }

    private static int nonceOffset(byte[] sealed) {
        return 2 + Byte.toUnsignedInt(sealed[1]);
    }
}
