package dev.cacheledger.blob;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Where a blob is kept. Knowing a digest gives no access to another namespace's blob, or another scope's. */
public record BlobKey(Namespace namespace, @Nullable String scope, Digest digest) {
    /** No scope's name can start with an underscore. */
    private static final String UNSCOPED = "_";

    public BlobKey unscoped() {
        return new BlobKey(namespace, null, digest);
    }

    /** The blob's name in a folder or a bucket: {@code namespace/scope/algorithm/ab/abcdef...}. */
    public String path() {
        String hex = digest.hex();
        return namespace.name()
                + '/'
                + requireNonNullElse(scope, UNSCOPED)
                + '/'
                + digest.algorithm().prefix()
                + '/'
                + hex.charAt(0)
                + hex.charAt(1)
                + '/'
                + hex;
    }

    /** Which of so many equal shares this blob is in. Neighbours in a listing are mostly in the same. */
    public int shareOf(int shares) {
        return (Integer.parseInt(digest.hex(), 0, 4, 16) * shares) >> 16;
    }

    /** The reverse of {@link #path}; empty for a name that no blob has. */
    public static Optional<BlobKey> fromPath(String path) {
        List<String> segments = List.of(path.split("/", -1));
        if (segments.size() != 5) {
            return Optional.empty();
        }
        try {
            String scope = segments.get(1).equals(UNSCOPED) ? null : Namespace.checkName("scope", segments.get(1));
            BlobKey key = new BlobKey(new Namespace(segments.get(0)), scope, Digest.ofHex("digest", segments.get(4)));
            return Optional.of(key).filter(parsed -> parsed.path().equals(path));
        } catch (BadInput e) {
            return Optional.empty();
        }
    }
}
