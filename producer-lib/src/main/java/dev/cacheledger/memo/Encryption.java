package dev.cacheledger.memo;

import dev.cacheledger.model.KeyId;
import java.security.GeneralSecurityException;

/** Encrypts results before they leave the process. {@link AesGcm} is one. Called from many threads at once. */
public interface Encryption {
    /** The result must be bound to {@code id}, so that it does not decrypt under another key of the ledger. */
    byte[] encrypt(KeyId id, byte[] plaintext) throws GeneralSecurityException;

    /** Must throw for anything that {@link #encrypt} did not make for this {@code id}. The value is then a miss. */
    byte[] decrypt(KeyId id, byte[] ciphertext) throws GeneralSecurityException;
}
