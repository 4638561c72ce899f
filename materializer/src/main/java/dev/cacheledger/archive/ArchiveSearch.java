package dev.cacheledger.archive;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Lease;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.query.ReadTimeline;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.Place;
import dev.cacheledger.wire.ArchivedEvent;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Answers a timeline's query from the archive, oldest first. Only an event that spells its key out matches by parts. */
public record ArchiveSearch(EventArchive archive, int partition, ReadTimeline query) {

    /** A page ends after this many files were read, however few of their events matched. */
    private static final int MAX_FILES = 8;

    public ReadTimeline.Page page() throws IOException {
        Selector selector = query.selector();
        List<HistoryRow> events = new ArrayList<>();
        Place reached = query.from();
        int files = 0;
        for (EventArchive.Part part :
                selector.id() == null || selector.id().partition(archive.partitions()) == partition
                        ? archive.parts(partition)
                        : List.<EventArchive.Part>of()) {
            if (part.last() <= sequenceOf(reached)
                    || part.until().isBefore(requireNonNullElse(selector.since(), Instant.MIN))
                    || part.since().isAfter(requireNonNullElse(selector.until(), Instant.MAX))) {
                continue;
            } else if (files++ == MAX_FILES) {
                return new ReadTimeline.Page(events, reached, true);
            }
            for (ArchivedEvent archived : archive.read(part)) {
                LoggedEvent logged = new LoggedEvent(archived.sequence(), archived.time(), archived.event());
                if (logged.sequence() > sequenceOf(reached)) {
                    if (events.size() == query.limit()) {
                        return new ReadTimeline.Page(events, reached, true);
                    }
                    reached = Place.of(logged);
                    Change change = logged.event().change();
                    if (change.namespace().equals(query.namespace()) && query.matches(logged, id -> keyOf(change))) {
                        events.add(new HistoryRow(logged, archived.outcome()));
                    }
                }
            }
            reached = new Place(part.until(), part.last());
        }
        return new ReadTimeline.Page(events, reached, false);
    }

    private static long sequenceOf(@Nullable Place place) {
        return place == null ? 0 : place.sequence();
    }

    private static Optional<Key> keyOf(Change change) {
        return switch (change.kind()) {
            case INSERT -> Optional.of(((Insert) change).key());
            case REDIRECT -> Optional.of(((Redirect) change).from());
            case LEASE -> Optional.of(((Lease) change).key());
            case INVALIDATE, REVIEWED, EVICT, SIGN -> Optional.empty();
        };
    }
}
