package dev.cacheledger.archive;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.replay.MergedLog;
import dev.cacheledger.rules.Conditions;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Receipt;
import dev.cacheledger.state.Table;
import dev.cacheledger.wire.ArchivedEvent;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * Turns the archive into events that give an empty ledger the same claims, as if nothing had been forgotten that was not
 * written again.
 *
 * @param seen scratch tables, for the keys and the event ids that have come by
 */
public record ArchiveReplay(EventArchive archive, Batch seen) {
    private static final byte[] NOTHING = {};

    /** Takes the events. */
    public interface Sink {
        void accept(Event event) throws IOException;
    }

    /** The first sequence up to {@code through} that the partition's files lack. */
    public static OptionalLong gap(List<EventArchive.Part> parts, long through) {
        long next = 1;
        for (EventArchive.Part part : parts) {
            next = part.first() <= next ? Math.max(next, part.last() + 1) : next;
        }
        return next > through ? OptionalLong.empty() : OptionalLong.of(next);
    }

    /** Gives a partition's events up to the sequence {@code through}, before which the archive must have no {@link #gap}. */
    public void replay(int partition, long through, Sink sink) throws IOException {
        long done = 0;
        for (EventArchive.Part part : archive.parts(partition)) {
            for (ArchivedEvent archived :
                    part.last() > done && part.first() <= through ? archive.read(part) : List.<ArchivedEvent>of()) {
                if (archived.sequence() > done && archived.sequence() <= through) {
                    give(
                            MergedLog.portable(
                                    archived.event(),
                                    new Invalidate.Slice(partition, archive.partitions()),
                                    archived.time()),
                            archived,
                            sink);
                }
            }
            done = Math.max(done, part.last());
        }
    }

    private void give(Event event, ArchivedEvent archived, Sink sink) throws IOException {
        KeyId id = event.change().id();
        if (id != null && archived.first() && !isNew(Table.ENTRIES, id.bytes())) {
            sink.accept(new Event(
                    "forgotten-" + archived.sequence(),
                    Author.LEDGER,
                    Invalidate.of(event.change().namespace(), Selector.ANY.withId(id), "forgotten"),
                    archived.time()));
        }
        // An id that had been forgotten may have taken effect again.
        String eventId = isNew(Table.RECEIPTS, Receipt.identityOf(event).toArray())
                ? event.eventId()
                : "repeated-" + archived.sequence();
        Optional<Event> plain = Conditions.strip(
                new Event(eventId, event.author(), event.change(), event.importedTime()), archived::outcome);
        if (plain.isPresent()) {
            sink.accept(plain.get());
        }
    }

    private boolean isNew(Table table, byte[] key) {
        boolean absent = seen.get(table, key) == null;
        seen.put(table, key, NOTHING);
        if (seen.isFull()) {
            seen.commit();
        }
        return absent;
    }
}
