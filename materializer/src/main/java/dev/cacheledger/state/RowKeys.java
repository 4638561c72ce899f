package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The keys of the tables. Each ends in fixed-width fields, so that byte order is the order of ids and sequences. */
final class RowKeys {
    private RowKeys() {}

    static byte[] cursor() {
        return new byte[] {0};
    }

    static byte[] entry(Namespace namespace, KeyId id) {
        return named(namespace, KeyId.BYTES).put(id.bytes()).array();
    }

    static byte[] history(Namespace namespace, KeyId id, long sequence) {
        return named(namespace, KeyId.BYTES + Long.BYTES)
                .put(id.bytes())
                .putLong(sequence)
                .array();
    }

    static byte[] timeline(Namespace namespace, Place place) {
        return named(namespace, 2 * Long.BYTES)
                .putLong(place.time().toEpochMilli())
                .putLong(place.sequence())
                .array();
    }

    static byte[] checkpoint(Namespace namespace, KeyId id, Place place) {
        return named(namespace, KeyId.BYTES + 1 + 2 * Long.BYTES)
                .put(id.bytes())
                .put((byte) 'c')
                .putLong(place.time().toEpochMilli())
                .putLong(place.sequence())
                .array();
    }

    static byte[] base(Namespace namespace, KeyId id) {
        return named(namespace, KeyId.BYTES + 1).put(id.bytes()).put((byte) 'b').array();
    }

    static byte[] purge(Namespace namespace, KeyId id, long sequence) {
        return named(namespace, KeyId.BYTES + 1 + Long.BYTES)
                .put(id.bytes())
                .put((byte) 'p')
                .putLong(sequence)
                .array();
    }

    /** The sequence in the key of a row of the timeline or of a history. */
    static long sequenceIn(byte[] key) {
        return ByteBuffer.wrap(key).getLong(key.length - Long.BYTES);
    }

    static byte[] sequence(long sequence) {
        return ByteBuffer.allocate(Long.BYTES).putLong(sequence).array();
    }

    static byte[] index(Namespace namespace, IndexTerm term, KeyId id) {
        byte[] hash = new Packer()
                .text(namespace.name())
                .constant(term.kind())
                .text(term.text())
                .hash();
        return ByteBuffer.allocate(hash.length + KeyId.BYTES)
                .put(hash)
                .put(id.bytes())
                .array();
    }

    /** The id in the key of an entry or of an index row. */
    static KeyId idIn(byte[] key) {
        return KeyId.of(Arrays.copyOfRange(key, key.length - KeyId.BYTES, key.length));
    }

    /** The key that a row of the entries is for, or one of a history once its sequence is cut off. */
    static KeyPlace placeIn(byte[] key) {
        return new KeyPlace(new Namespace(new String(key, 0, key.length - KeyId.BYTES - 1, US_ASCII)), idIn(key));
    }

    /** Follows every key that starts with {@code prefix}, since none goes on with this many bytes of 0xff. */
    static byte[] lastUnder(byte[] prefix) {
        byte[] last = Arrays.copyOf(prefix, prefix.length + 128);
        Arrays.fill(last, prefix.length, last.length, (byte) 0xff);
        return last;
    }

    static KeyId idInHistory(byte[] key) {
        return idIn(Arrays.copyOf(key, key.length - Long.BYTES));
    }

    /** The first {@code limit} namespaces of a table whose keys start with one, found by one seek each. */
    static List<Namespace> namespaces(TableReader tables, Table table, int limit) {
        List<Namespace> found = new ArrayList<>();
        byte[] from = {0};
        while (found.size() < limit) {
            try (Rows rows = tables.scan(table, from, new byte[] {(byte) 0xff})) {
                if (!rows.hasNext()) {
                    break;
                }
                String key = new String(rows.next().key(), US_ASCII);
                String name = key.substring(0, key.indexOf('\0'));
                found.add(new Namespace(name));
                from = (name + '\1').getBytes(US_ASCII);
            }
        }
        return found;
    }

    /** The key of a row of the trail's counts. */
    static byte[] counts(long segment, Namespace namespace, long millis, byte[] tool) {
        byte[] rest = named(namespace, Long.BYTES + tool.length)
                .putLong(millis)
                .put(tool)
                .array();
        return ByteBuffer.allocate(Long.BYTES + rest.length)
                .putLong(segment)
                .put(rest)
                .array();
    }

    private static ByteBuffer named(Namespace namespace, int more) {
        byte[] name = namespace.name().getBytes(US_ASCII);
        return ByteBuffer.allocate(name.length + 1 + more).put(name).put((byte) 0);
    }
}
