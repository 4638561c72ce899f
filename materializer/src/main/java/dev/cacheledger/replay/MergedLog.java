package dev.cacheledger.replay;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.wire.WireFormat;
import java.time.Instant;
import java.util.Comparator;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A log that has never been cut, as one sequence, in the order of its events' times, each of which it stamps as {@code importedTime}. */
public final class MergedLog implements AutoCloseable {
    private record Head(int partition, Instant appendTime, Event event) {
        Instant time() {
            return requireNonNull(event.importedTime());
        }
    }

    private final int partitions;
    private final WireFormat<Event> wire;
    private final LogReader reader;
    private final Queue<Head> heads =
            new PriorityQueue<>(Comparator.comparing(Head::time).thenComparing(Head::partition));
    private boolean started;

    public MergedLog(LogSource source) {
        this.partitions = source.partitions();
        this.wire = source.wire();
        this.reader = LogReader.fromZero(source);
    }

    /** The next event, or null at the end. What the fold skips is left out. */
    public @Nullable Event next() {
        if (!started) {
            started = true;
            IntStream.range(0, partitions).forEach(partition -> advance(partition, Instant.EPOCH));
        }
        Head head = heads.poll();
        if (head == null) {
            return null;
        }
        advance(head.partition, head.appendTime);
        return head.event;
    }

    @Override
    public void close() {
        reader.close();
    }

    private void advance(int partition, Instant previous) {
        Instant time = previous;
        for (LogRecord item = reader.next(partition); item != null; item = reader.next(partition)) {
            time = item.time().isAfter(time) ? item.time() : time;
            Optional<Event> event = item.isHousekeeping() ? Optional.empty() : item.event(wire, partitions);
            if (event.isPresent()) {
                heads.add(new Head(
                        partition, time, portable(event.get(), new Invalidate.Slice(partition, partitions), time)));
                return;
            }
        }
    }

    /**
     * Two selectors can stand in different orders on two partitions, so no one sequence is true of both. Each copy
     * therefore keeps to the keys of its own partition, which is right in a ledger with any number of them.
     */
    public static Event portable(Event event, Invalidate.Slice from, Instant time) {
        Change change = switch (event.change().kind()) {
            case INVALIDATE ->
                event.change().id() == null && from.partitions() > 1
                        ? ((Invalidate) event.change()).within(from)
                        : event.change();
            case INSERT, REVIEWED, REDIRECT, LEASE, EVICT, SIGN -> event.change();
        };
        return new Event(event.eventId(), event.author(), change, requireNonNullElse(event.importedTime(), time));
    }
}
