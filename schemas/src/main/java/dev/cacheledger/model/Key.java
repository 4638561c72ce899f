package dev.cacheledger.model;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What a value is cached under: a namespace and named parts. The order of the parts does not matter. */
public final class Key implements KeyRef {
    private final Namespace namespace;
    private final Map<String, String> parts;
    private final KeyId id;

    public Key(Namespace namespace, Map<String, String> parts) {
        if (parts.isEmpty()) {
            throw new BadInput("part", "a key needs at least one part");
        }
        this.namespace = namespace;
        this.parts = checkParts(parts);
        this.id = hash(namespace, this.parts);
    }

    /** The key of a bare string, which is the part {@code key}. */
    public static Key of(Namespace namespace, String key) {
        return new Key(namespace, Map.of("key", key));
    }

    /** Checks some or all of a key's parts, and puts them in order. */
    @Internal
    public static Map<String, String> checkParts(Map<String, String> parts) {
        return Text.checkPairs("part", parts, Limits.PARTS, Limits.PART_BYTES);
    }

    public Namespace namespace() {
        return namespace;
    }

    /** The parts, in the order of their names' bytes. */
    public Map<String, String> parts() {
        return parts;
    }

    public KeyId id() {
        return id;
    }

    /** What this key's shortcode starts with: the last segment of its {@code repo} part, else its namespace. */
    public String label() {
        String repo = parts.getOrDefault("repo", "");
        int end = repo.length();
        while (end > 0 && repo.charAt(end - 1) == '/') {
            end--;
        }
        return end == 0 ? namespace.name() : repo.substring(repo.lastIndexOf('/', end - 1) + 1, end);
    }

    private static KeyId hash(Namespace namespace, Map<String, String> parts) {
        MessageDigest sha256 = Digest.Algorithm.SHA256.start();
        feed(sha256, "cacheledger/1");
        feed(sha256, namespace.name());
        int bytes = 0;
        for (Map.Entry<String, String> part : parts.entrySet()) {
            bytes += feed(sha256, part.getKey()) + feed(sha256, part.getValue());
        }
        if (bytes > Limits.KEY_BYTES) {
            throw new BadInput("part", "the parts total " + bytes + " bytes; the limit is " + Limits.KEY_BYTES);
        }
        return KeyId.of(sha256.digest());
    }

    /** The length prefix is what keeps ("ab", "c") apart from ("a", "bc"). */
    private static int feed(MessageDigest hash, String field) {
        byte[] bytes = field.getBytes(UTF_8);
        hash.update(ByteBuffer.allocate(Integer.BYTES + bytes.length)
                .putInt(bytes.length)
                .put(bytes)
                .array());
        return bytes.length;
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Key key && id.equals(key.id);
    }

    @Override
    public int hashCode() {
        return id.hashCode();
    }

    @Override
    public String toString() {
        return namespace + ":" + parts;
    }
}
