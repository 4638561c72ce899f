package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.Undecodable;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * The trail's decisions within one segment. They are stored a few to a row, under the writer and the run of the claim that
 * was served, so that a writer's readers lie together. Index rows lead there from a run and from a key.
 *
 * <pre>
 * segment, namespace, 'w', writer, offset, group      to the decisions
 * segment, namespace, 'r', run, writer, offset, group to nothing
 * segment, namespace, 'k', id, writer, offset, group  to nothing
 * </pre>
 *
 * <p>Each name is eight bytes of a hash, so whoever reads a decision checks it again.
 */
record Readings(Batch batch, long segment, Namespace namespace, long namespaceHash) {
    private static final byte[] NOTHING = {};
    private static final byte WRITER = 'w';
    private static final byte RUN = 'r';
    private static final byte KEY = 'k';

    /** A search by key decodes this many decisions for each one that it finds. */
    private static final int GROUP_SIZE = 16;

    private static final int PREFIX_BYTES = 2 * Long.BYTES + 1;
    private static final int ADDRESS_BYTES = 2 * Long.BYTES + Integer.BYTES;

    Readings(Batch batch, long segment, Namespace namespace) {
        this(batch, segment, namespace, hash(namespace.name()));
    }

    /** Returns how many bytes that took. */
    long add(Access access, long offset) {
        Map<Optional<Author>, List<Access.Tally>> byWriter = access.tallies().stream()
                .collect(Collectors.groupingBy(
                        tally -> Optional.ofNullable(tally.decision().served()).map(Decision.Served::writer),
                        LinkedHashMap::new,
                        Collectors.toList()));
        long bytes = 0;
        int group = 0;
        for (Map.Entry<Optional<Author>, List<Access.Tally>> some : byWriter.entrySet()) {
            long writer = hash(some.getKey().map(Author::actor).orElse(""));
            Optional<Long> run = some.getKey().map(Author::run).map(Readings::hash);
            List<Access.Tally> all = some.getValue();
            for (int from = 0; from < all.size(); from += GROUP_SIZE) {
                byte[] address = ByteBuffer.allocate(ADDRESS_BYTES)
                        .putLong(writer)
                        .putLong(offset)
                        .putInt(group++)
                        .array();
                bytes += put(
                        new Access(
                                namespace, access.time(), all.subList(from, Math.min(all.size(), from + GROUP_SIZE))),
                        address);
                bytes += run.isPresent() ? index(RUN, run.get(), address) : 0;
            }
        }
        return bytes;
    }

    /** Visits at least the decisions that served a claim of the selector's id, run, writer or digest. */
    void find(Selector claims, Consumer<Access> visitor) {
        if (claims.id() != null) {
            follow(KEY, hash(claims.id()), visitor);
        } else if (claims.run() != null) {
            follow(RUN, hash(claims.run()), visitor);
        } else {
            byte[] under = claims.writer() == null
                    ? key(WRITER, 0).array()
                    : key(WRITER, Long.BYTES).putLong(hash(claims.writer())).array();
            String needle =
                    claims.digest() == null ? "" : new String(claims.digest().bytes(), ISO_8859_1);
            scan(under, row -> {
                if (new String(row.value(), ISO_8859_1).contains(needle)) {
                    visit(row.value(), visitor);
                }
            });
        }
    }

    private long put(Access group, byte[] address) {
        ByteArrayOutputStream avro = new ByteArrayOutputStream();
        avro.write(Subject.ACCESS.versions().size());
        Subject.ACCESS.write(group, avro);
        batch.put(Table.TRAIL, key(WRITER, ADDRESS_BYTES).put(address).array(), avro.toByteArray());
        long bytes = (long) PREFIX_BYTES + ADDRESS_BYTES + avro.size();
        for (Access.Tally tally : group.tallies()) {
            Decision decision = tally.decision();
            if (decision.served() != null) {
                KeyId source = decision.served().source();
                bytes += index(KEY, hash(decision.id()), address)
                        + (source.equals(decision.id()) ? 0 : index(KEY, hash(source), address));
            }
        }
        return bytes;
    }

    private long index(byte kind, long name, byte[] address) {
        batch.put(
                Table.TRAIL,
                key(kind, Long.BYTES + ADDRESS_BYTES).putLong(name).put(address).array(),
                NOTHING);
        return Long.BYTES + ADDRESS_BYTES;
    }

    private void follow(byte kind, long name, Consumer<Access> visitor) {
        scan(key(kind, Long.BYTES).putLong(name).array(), row -> {
            byte[] group = batch.tables()
                    .get(
                            Table.TRAIL,
                            key(WRITER, ADDRESS_BYTES)
                                    .put(row.key(), PREFIX_BYTES + Long.BYTES, ADDRESS_BYTES)
                                    .array());
            // The segment may just have expired.
            if (group != null) {
                visit(group, visitor);
            }
        });
    }

    private void scan(byte[] prefix, Consumer<Row> visitor) {
        try (Rows rows = batch.tables().scan(Table.TRAIL, prefix, RowKeys.lastUnder(prefix))) {
            rows.forEachRemaining(visitor);
        }
    }

    private void visit(byte[] group, Consumer<Access> visitor) {
        try {
            Access access = Subject.ACCESS.read(Subject.ACCESS.versions().get(group[0] - 1), group, 1);
            if (access.namespace().equals(namespace)) {
                visitor.accept(access);
            }
        } catch (Undecodable e) {
            throw new IllegalStateException("the stored trail is damaged; run `cacheledger rebuild`", e);
        }
    }

    private ByteBuffer key(byte kind, int more) {
        return ByteBuffer.allocate(PREFIX_BYTES + more)
                .putLong(segment)
                .putLong(namespaceHash)
                .put(kind);
    }

    private static long hash(String name) {
        return ByteBuffer.wrap(new Packer().text(name).hash()).getLong();
    }

    private static long hash(KeyId id) {
        return HexFormat.fromHexDigitsToLong(id.hex(), 0, 2 * Long.BYTES);
    }
}
