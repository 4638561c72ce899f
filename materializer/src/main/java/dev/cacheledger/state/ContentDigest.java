package dev.cacheledger.state;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.wire.Subject;
import java.io.ByteArrayOutputStream;
import java.math.BigInteger;
import java.security.MessageDigest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A digest of what an export keeps: each key's events in order, with their times and outcomes, each range selector, and
 * the name of each blob. Claims, reviews, redirects and winners all follow from those.
 *
 * <p>It is the sum of one hash for each, modulo 2^256, and leaves out positions in the log. So it does not depend on how
 * the keys are spread over partitions, and takes constant memory.
 */
public final class ContentDigest {
    private static final BigInteger MODULUS = BigInteger.ONE.shiftLeft(256);

    private BigInteger sum = BigInteger.ZERO;

    /** One partition's share, in a ledger that has forgotten nothing. */
    public static Digest of(View view, int partition) {
        TableReader tables = view.tables();
        ContentDigest content = new ContentDigest();
        content.addHistories(tables, view);
        if (partition == 0) {
            content.addSelectors(tables);
        }
        return content.digest();
    }

    /** One partition's share, in a ledger that is exported as {@link KeyEvents}. */
    public static Digest ofKeys(View view) {
        ContentDigest content = new ContentDigest();
        new KeyEvents(view).walk(null, 0, new KeyEvents.Visitor() {
            private @Nullable KeyPlace current;
            private long index;

            @Override
            public boolean visit(KeyPlace key, long sequence, List<Event> events) {
                index = key.equals(current) ? index : 0;
                current = key;
                for (Event event : events) {
                    content.add(Digest.of(
                            new Packer().number(index++).bytes(avro(event)).toArray()));
                }
                return true;
            }
        });
        return content.digest();
    }

    /** Adds a partition's share. */
    public void add(Digest share) {
        sum = sum.add(new BigInteger(1, share.bytes())).mod(MODULUS);
    }

    /** A blob's path ends in the hash of its bytes. */
    public void addBlob(String path) {
        add(Digest.of(new Packer().text("blob").text(path).toArray()));
    }

    public Digest digest() {
        return new Digest(Digest.Algorithm.SHA256, "%064x".formatted(sum));
    }

    private void addHistories(TableReader tables, View view) {
        try (Rows rows = tables.scan(Table.HISTORY)) {
            History history = null;
            while (rows.hasNext()) {
                Row row = rows.next();
                HistoryRow recorded = view.row(row.value());
                Namespace namespace = recorded.logged().event().change().namespace();
                KeyId id = RowKeys.idInHistory(row.key());
                if (history == null || !history.id.equals(id) || !history.namespace.equals(namespace)) {
                    if (history != null) {
                        add(history.finish(view));
                    }
                    history = new History(namespace, id);
                }
                history.add(recorded);
            }
            if (history != null) {
                add(history.finish(view));
            }
        }
    }

    /** An import brings a copy of a selector for each partition that it came from. The first partition's counts. */
    private void addSelectors(TableReader tables) {
        try (Rows rows = tables.scan(Table.RULES)) {
            rows.forEachRemaining(row -> {
                HistoryRow recorded = HistoryRow.fromBytes(row.value());
                Invalidate range = (Invalidate) recorded.logged().event().change();
                if (range.slices().stream().allMatch(slice -> slice.partition() == 0)) {
                    add(Digest.of(pack(new Packer().text("selector"), recorded)));
                }
            });
        }
    }

    /** An event without what an import adds to it. */
    private static byte[] pack(Packer out, HistoryRow recorded) {
        LoggedEvent logged = recorded.logged();
        Event event = logged.event();
        Change change = event.change() instanceof Invalidate i
                ? new Invalidate(i.namespace(), i.selector(), i.all(), i.purge(), i.reason(), List.of())
                : event.change();

        return out.time(logged.time())
                .constant(recorded.outcome())
                .bytes(avro(new Event(event.eventId(), event.author(), change, null)))
                .toArray();
    }

    /** In the oldest schema that fits, so that a later one changes no digest. */
    private static byte[] avro(Event event) {
        ByteArrayOutputStream avro = new ByteArrayOutputStream(512);
        Subject.EVENTS.write(Subject.EVENTS.versionFor(event), event, avro);
        return avro.toByteArray();
    }

    /** The hash of one key's events. */
    private static final class History {
        private final Namespace namespace;
        private final KeyId id;
        private final MessageDigest hash = Digest.Algorithm.SHA256.start();
        private long lastSequence;

        History(Namespace namespace, KeyId id) {
            this.namespace = namespace;
            this.id = id;
            hash.update(new Packer().text("key").bytes(id.bytes()).toArray());
        }

        void add(HistoryRow recorded) {
            hash.update(pack(new Packer(), recorded));
            lastSequence = recorded.logged().sequence();
        }

        /** Selectors that hit the key after its last event have no row in its history yet. */
        Digest finish(View view) {
            view.history(namespace, id, lastSequence, selector -> {
                add(selector);
                return true;
            });
            return Digest.Algorithm.SHA256.finish(hash);
        }
    }
}
