package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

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
import java.time.Instant;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/**
 * The trail's decisions within one segment. They are stored a few to a row, under the writer of the claim that was served,
 * so that a writer's readers lie together. Index rows lead there from the claim's run, labels and key, and from the
 * reader's run.
 *
 * <pre>
 * segment, namespace, 'w', writer, offset, group        to the decisions
 * segment, namespace, 't', term, writer, offset, group  to nothing
 * segment, namespace, 'k', id, writer, offset, group    to nothing
 * segment, namespace, 'r', run, writer, offset, group   to nothing
 * segment, namespace, 's', run                          to the run's summary
 * segment, namespace, 'd', offset                       to when lookups went unrecorded, and how many
 * </pre>
 *
 * <p>Each name is eight bytes of a hash, so whoever reads a decision checks it again. A summary's is the whole name.
 */
record Readings(Batch batch, long segment, Namespace namespace, long namespaceHash) {
    private static final byte[] NOTHING = {};
    private static final byte WRITER = 'w';
    private static final byte TERM = 't';
    private static final byte KEY = 'k';
    private static final byte READER = 'r';
    private static final byte SUMMARY = 's';
    private static final byte DROPPED = 'd';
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
            List<IndexTerm> terms = some.getKey()
                    .map(author -> IndexTerm.ofJob(author.run(), author.labels().values()))
                    .orElse(List.of());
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
                for (IndexTerm term : terms) {
                    bytes += index(TERM, hash(term), address);
                }
            }
        }
        for (RunSummary more : RunSummary.of(access)) {
            bytes += summarize(more);
        }
        if (access.dropped() > 0) {
            batch.put(
                    Table.TRAIL,
                    key(DROPPED, Long.BYTES).putLong(offset).array(),
                    new Packer().time(access.time()).number(access.dropped()).toArray());
        }
        return bytes;
    }

    /** Visits at least the decisions that served a claim that the selector matches. */
    void find(Selector claims, Consumer<Access> visitor) {
        List<IndexTerm> terms = IndexTerm.ofJob(claims.run(), claims.labels());
        if (claims.id() != null) {
            follow(KEY, hash(claims.id()), visitor);
        } else if (!terms.isEmpty()) {
            follow(TERM, hash(terms.get(0)), visitor);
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

    /** Visits at least the decisions that a run was given. */
    void findFor(String run, Consumer<Access> visitor) {
        follow(READER, hash(run), visitor);
    }

    Optional<RunSummary> summary(String run) {
        return Optional.ofNullable(batch.tables().get(Table.TRAIL, summaryKey(run)))
                .map(RunSummary::fromBytes);
    }

    void summaries(Consumer<RunSummary> visitor) {
        scan(key(SUMMARY, 0).array(), row -> visitor.accept(RunSummary.fromBytes(row.value())));
    }

    /** How many lookups were reported as unrecorded, from {@code since} on. */
    long dropped(Instant since) {
        AtomicLong sum = new AtomicLong();
        scan(key(DROPPED, 0).array(), row -> {
            Unpacker in = new Unpacker(row.value());
            sum.addAndGet(in.time().isBefore(since) ? 0 : in.number());
        });
        return sum.get();
    }

    private long summarize(RunSummary more) {
        byte[] key = summaryKey(more.run());
        byte[] before = batch.get(Table.TRAIL, key);
        byte[] after = (before == null ? more : RunSummary.fromBytes(before).plus(more)).toBytes();
        batch.put(Table.TRAIL, key, after);
        return before == null ? key.length + after.length : after.length - before.length;
    }

    private byte[] summaryKey(String run) {
        byte[] name = run.getBytes(UTF_8);
        return key(SUMMARY, name.length).put(name).array();
    }

    private long put(Access group, byte[] address) {
        ByteArrayOutputStream avro = new ByteArrayOutputStream();
        avro.write(Subject.ACCESS.versions().size());
        Subject.ACCESS.write(Subject.ACCESS.current(), group, avro);
        batch.put(Table.TRAIL, key(WRITER, ADDRESS_BYTES).put(address).array(), avro.toByteArray());
        long bytes = (long) PREFIX_BYTES + ADDRESS_BYTES + avro.size();
        Set<String> readers = new HashSet<>();
        for (Access.Tally tally : group.tallies()) {
            Decision decision = tally.decision();
            if (decision.served() != null) {
                KeyId source = decision.served().source();
                bytes += index(KEY, hash(decision.id()), address)
                        + (source.equals(decision.id()) ? 0 : index(KEY, hash(source), address));
            }
            String run = decision.reader().run();
            if (run != null && readers.add(run)) {
                bytes += index(READER, hash(run), address);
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

    private static long hash(IndexTerm term) {
        return hash(term.kind() + term.text());
    }

    private static long hash(KeyId id) {
        return HexFormat.fromHexDigitsToLong(id.hex(), 0, 2 * Long.BYTES);
    }
}
