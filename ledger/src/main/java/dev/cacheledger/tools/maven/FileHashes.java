package dev.cacheledger.tools.maven;

import java.io.IOException;
import java.io.InputStream;
import java.util.HexFormat;
import java.util.Set;
import net.jpountz.xxhash.StreamingXXHash64;
import net.jpountz.xxhash.XXHashFactory;
import org.apache.commons.codec.digest.DigestUtils;

/** The hash functions by which a {@link BuildInfo} names files. */
final class FileHashes {
    private static final Set<String> XX = Set.of("XX", "XXMM");
    private static final Set<String> SHA = Set.of("SHA-1", "SHA-256", "SHA-384", "SHA-512");

    private FileHashes() {}

    static boolean supports(String function) {
        return XX.contains(function) || SHA.contains(function);
    }

    static String hash(String function, InputStream in) throws IOException {
        if (SHA.contains(function)) {
            return new DigestUtils(function).digestAsHex(in);
        }
        try (StreamingXXHash64 hash = XXHashFactory.safeInstance().newStreamingHash64(0)) {
            byte[] buffer = new byte[64 * 1024];
            for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
                hash.update(buffer, 0, n);
            }
            return HexFormat.of().toHexDigits(hash.getValue());
        }
    }
}
