package dev.cacheledger.state;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.rules.Purges;
import dev.cacheledger.rules.SelectorIndex;
import dev.cacheledger.trust.Leaf;
import dev.cacheledger.wire.ArchivedEvent;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One partition's tables as they stood at one moment. Every entry that it gives has all selectors applied. */
public final class View implements PointReads, AutoCloseable {
    final SelectorIndex selectors;

    private final TableReader.Frozen tables;

    View(TableReader.Frozen tables, SelectorIndex selectors) {
        this.tables = tables;
        this.selectors = selectors;
    }

    public TableReader tables() {
        return tables;
    }

    @Override
    public Cursor cursor() {
        return Cursor.read(tables);
    }

    @Override
    public @Nullable Receipt receipt(Bytes identity) {
        return Receipt.read(tables, identity);
    }

    @Override
    public @Nullable Entry entry(Namespace namespace, KeyId id) {
        Entry stored = stored(namespace, id);
        return stored == null ? null : selectors.settle(stored);
    }

    @Override
    public @Nullable Content content(Namespace namespace, KeyId id, long sequence) {
        return InlineValues.content(tables, namespace, id, sequence);
    }

    /** The entry as it stood at a time since the horizon, folded again from its history. What has since been purged stays withdrawn. */
    public @Nullable Entry entryAt(Namespace namespace, KeyId id, Instant at) {
        Entry live = entry(namespace, id);
        if (live == null || !live.time().isAfter(at)) {
            return live;
        }
        Past past = new Past(tables, live.key(), at);
        history(namespace, id, past.start(), past::visit);
        return past.entry(selectors);
    }

    /** Visits a key's events after {@code sequence}, with the selectors that hit it, until the visitor says no more. */
    public void history(Namespace namespace, KeyId id, long sequence, Predicate<HistoryRow> visitor) {
        Entry stored = stored(namespace, id);
        List<LoggedEvent> pending = stored == null ? List.of() : selectors.pending(stored);
        if (sequence < Long.MAX_VALUE) {
            try (Rows rows = tables.scan(
                    Table.HISTORY,
                    RowKeys.history(namespace, id, sequence + 1),
                    RowKeys.history(namespace, id, Long.MAX_VALUE))) {
                while (rows.hasNext()) {
                    if (!visitor.test(row(rows.next().value()))) {
                        return;
                    }
                }
            }
        }
        for (LoggedEvent selector : pending) {
            if (selector.sequence() > sequence && !visitor.test(new HistoryRow(selector, Outcome.APPLIED))) {
                return;
            }
        }
    }

    /** Visits a namespace's entries between two ids, or only those under {@code term}, until the visitor says no more. */
    public void entries(
            Namespace namespace, @Nullable IndexTerm term, KeyId first, KeyId last, Predicate<Entry> visitor) {
        entries(namespace, term, Map.of(), first, last, visitor);
    }

    /** Likewise, but leaves out most of those in which nothing has all of {@code labels}. */
    public void entries(
            Namespace namespace,
            @Nullable IndexTerm term,
            Map<String, String> labels,
            KeyId first,
            KeyId last,
            Predicate<Entry> visitor) {
        LabelSieve sieve = new LabelSieve(labels);
        try (Rows rows = term == null
                ? tables.scan(Table.ENTRIES, RowKeys.entry(namespace, first), RowKeys.entry(namespace, last))
                : tables.scan(
                        Table.INDEX, RowKeys.index(namespace, term, first), RowKeys.index(namespace, term, last))) {
            while (rows.hasNext()) {
                Row row = rows.next();
                byte[] entry = term == null
                        ? row.value()
                        : tables.get(Table.ENTRIES, RowKeys.entry(namespace, RowKeys.idIn(row.key())));
                if (entry != null
                        && sieve.passes(entry)
                        && !visitor.test(selectors.settle(withoutContent(namespace, entry)))) {
                    return;
                }
            }
        }
    }

    /** Visits a namespace's events between two places, until the visitor says no more. Returns whether it saw them all. */
    public boolean timeline(
            Namespace namespace, Place first, Place last, Direction direction, Predicate<HistoryRow> visitor) {
        byte[] low = RowKeys.timeline(namespace, first);
        byte[] high = RowKeys.timeline(namespace, last);
        if (Arrays.compareUnsigned(low, high) > 0) {
            return true;
        }
        try (Rows rows = tables.scan(Table.TIMELINE, low, high, direction)) {
            while (rows.hasNext()) {
                Row row = rows.next();
                long sequence = RowKeys.sequenceIn(row.key());
                byte[] event = row.value().length == 0
                        ? tables.get(Table.RULES, RowKeys.sequence(sequence))
                        : tables.get(Table.HISTORY, RowKeys.history(namespace, KeyId.of(row.value()), sequence));
                if (!visitor.test(row(requireNonNull(event)))) {
                    return false;
                }
            }
        }
        return true;
    }

    /**
     * Visits up to {@code limit} entries of any namespace that follow {@code after}, until the visitor says no more. The
     * content that one has at hand lacks its inline bytes.
     *
     * @return the last that was visited, or null at the end
     */
    public @Nullable KeyPlace entries(@Nullable KeyPlace after, int limit, Predicate<Entry> visitor) {
        byte[] first = after == null ? new byte[] {0} : RowKeys.lastUnder(RowKeys.entry(after.namespace(), after.id()));
        try (Rows rows = tables.scan(Table.ENTRIES, first)) {
            for (int visited = 1; rows.hasNext(); visited++) {
                Row row = rows.next();
                KeyPlace key = RowKeys.placeIn(row.key());
                if (!visitor.test(selectors.settle(EntryFormat.read(key.namespace(), row.value())))
                        || visited == limit) {
                    return key;
                }
            }
        }
        return null;
    }

    /** The range selectors, in the order of the log. */
    public Stream<LoggedEvent> rangeSelectors() {
        return rangeSelectors(tables);
    }

    static Stream<LoggedEvent> rangeSelectors(TableReader tables) {
        List<LoggedEvent> all = new ArrayList<>();
        try (Rows rows = tables.scan(Table.RULES)) {
            rows.forEachRemaining(
                    row -> all.add(HistoryRow.fromBytes(row.value()).logged()));
        }
        return all.stream();
    }

    /** The purges that follow {@code sequence}. Finding them takes a scan of every history. */
    public Purges purgesAfter(long sequence) {
        Purges purges = new Purges();
        rangeSelectors().filter(logged -> logged.sequence() > sequence).forEach(purges::offer);
        try (Rows rows = tables.scan(Table.HISTORY)) {
            rows.forEachRemaining(row -> {
                LoggedEvent logged = RowKeys.sequenceIn(row.key()) > sequence
                        ? HistoryRow.fromBytes(row.value()).logged()
                        : null;
                // A history repeats the range selectors that hit its key.
                if (logged != null && logged.event().change().id() != null) {
                    purges.offer(logged);
                }
            });
        }
        return purges;
    }

    /** The time of the earliest event that is not before {@code since}. */
    public Optional<Instant> earliest(Instant since) {
        List<Instant> times = new ArrayList<>();
        for (Namespace namespace : RowKeys.namespaces(tables, Table.TIMELINE, Integer.MAX_VALUE)) {
            timeline(
                    namespace,
                    new Place(since, 0),
                    Place.LAST,
                    Direction.FORWARD,
                    row -> !times.add(row.logged().time()));
        }
        return times.stream().min(Comparator.naturalOrder());
    }

    /** The event at {@code sequence} as the archive keeps it, or null if it took no effect. */
    public @Nullable ArchivedEvent archived(Event event, long sequence) {
        Namespace namespace = event.change().namespace();
        KeyId id = event.change().id();
        byte[] bytes = id == null
                ? tables.get(Table.RULES, RowKeys.sequence(sequence))
                : tables.get(Table.HISTORY, RowKeys.history(namespace, id, sequence));
        if (bytes == null) {
            return null;
        }
        HistoryRow row = HistoryRow.fromBytes(bytes);
        return new ArchivedEvent(
                sequence,
                new Event(
                        event.eventId(),
                        event.author(),
                        event.change(),
                        row.logged().time()),
                row.outcome(),
                id != null && !hasEventsBefore(namespace, id, sequence));
    }

    /** The leaf of a key's event, unless that has been forgotten. */
    public Optional<Bytes> leaf(Namespace namespace, KeyId id, long sequence) {
        return Optional.ofNullable(tables.get(Table.HISTORY, RowKeys.history(namespace, id, sequence)))
                .map(row -> HistoryRow.fromBytes(row).logged())
                .map(logged -> Bytes.of(Leaf.of(sequence, logged.time(), logged.event())));
    }

    /** The first {@code limit} namespaces that have an entry. */
    public List<Namespace> namespaces(int limit) {
        return RowKeys.namespaces(tables, Table.ENTRIES, limit);
    }

    @Override
    public void close() {
        tables.close();
    }

    private boolean hasEventsBefore(Namespace namespace, KeyId id, long sequence) {
        try (Rows rows = tables.scan(
                Table.HISTORY, RowKeys.history(namespace, id, 0), RowKeys.history(namespace, id, sequence - 1))) {
            return rows.hasNext();
        }
    }

    /** The entry as it was last written. */
    private @Nullable Entry stored(Namespace namespace, KeyId id) {
        byte[] bytes = tables.get(Table.ENTRIES, RowKeys.entry(namespace, id));
        return bytes == null ? null : withoutContent(namespace, bytes);
    }

    /** An entry with no content at hand, since what it stores of one lacks the inline bytes. */
    static Entry withoutContent(Namespace namespace, byte[] bytes) {
        return EntryFormat.read(namespace, bytes).withWinnerContent(null);
    }

    HistoryRow row(byte[] bytes) {
        return InlineValues.attach(tables, HistoryRow.fromBytes(bytes));
    }
}
