package dev.cacheledger.model;

import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.apache.commons.codec.digest.Blake3;

/**
 * Whether a digest is the name of some bytes. Bazel's HTTP protocol does not say which hash made a name, so one of 64
 * digits, kept under {@code sha256}, may also be a BLAKE3. No bytes can be made whose hash of one kind is another's of
 * the other kind.
 */
@Internal
public final class BlobNames {
    /** Bytes that can be read more than once. */
    public interface Source {
        InputStream open() throws IOException;
    }

    private BlobNames() {}

    public static boolean matches(Digest name, Source bytes) throws IOException {
        try (InputStream in = bytes.open()) {
            return name.equals(name.algorithm().of(in)) || matchesAsBlake3(name, bytes);
        }
    }

    public static boolean matchesAsBlake3(Digest name, Source bytes) throws IOException {
        if (name.algorithm() != Digest.Algorithm.SHA256) {
            return false;
        }
        Blake3 hash = Blake3.initHash();
        byte[] buffer = new byte[64 * 1024];
        try (InputStream in = bytes.open()) {
            for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
                hash.update(buffer, 0, n);
            }
        }
        return Arrays.equals(hash.doFinalize(32), name.bytes());
    }
}
