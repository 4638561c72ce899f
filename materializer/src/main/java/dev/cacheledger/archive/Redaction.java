package dev.cacheledger.archive;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.rules.Purges;
import dev.cacheledger.wire.ArchivedEvent;
import java.util.List;

/** Takes purged inline bytes out of one partition's events, which it must be shown in order. */
final class Redaction {
    private static final int MAX_REMEMBERED = 100_000;

    private final Purges purges;

    /** The claims that were reached. A later run may have renewed one with the same bytes. */
    private final Cache<List<Object>, Boolean> reached =
            Caffeine.newBuilder().maximumSize(MAX_REMEMBERED).build();

    Redaction(Purges purges) {
        this.purges = purges;
    }

    /** A purged insert then looks like one whose blob has been deleted. */
    ArchivedEvent apply(ArchivedEvent archived) {
        Event event = archived.event();
        if (purges.isEmpty() || !(event.change() instanceof Insert insert)) {
            return archived;
        }
        Content content = insert.content();
        List<Object> claim = List.of(insert.id(), event.author().actor(), content.digest());
        if (purges.reach(new LoggedEvent(archived.sequence(), archived.time(), event))) {
            reached.put(claim, true);
        } else if (archived.outcome() != Outcome.DUPLICATE || reached.getIfPresent(claim) == null) {
            reached.invalidate(claim);
            return archived;
        }
        Insert bare = new Insert(
                insert.key(),
                Content.blob(content.digest(), content.size()).with(content.needs(), content.metadata()),
                insert.terms());
        return new ArchivedEvent(
                archived.sequence(),
                new Event(event.eventId(), event.author(), bare, event.importedTime()),
                archived.outcome(),
                archived.first());
    }
}
