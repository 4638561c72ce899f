package dev.cacheledger.tools.bazel;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.reapi.BlobDigest;

/** A blob's name in the Remote Execution API, where bytes of another size are another blob. */
public record SizedDigest(Digest digest, long size) {
    public SizedDigest {
        if (size < 0) {
            throw new BadInput("size_bytes", "must not be negative");
        }
    }

    public static SizedDigest of(BlobDigest digest) {
        return new SizedDigest(Digest.ofHex("hash", digest.getHash()), digest.getSizeBytes());
    }

    /** The empty blob always exists, and is never stored. */
    boolean isEmpty() {
        return size == 0 && Cas.isEmpty(digest);
    }
}
