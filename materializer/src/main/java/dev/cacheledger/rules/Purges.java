package dev.cacheledger.rules;

import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.model.KeyId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Some purges, which reach the inline bytes of the inserts that they match and follow. */
public final class Purges {
    private final Map<KeyId, List<LoggedEvent>> byId = new HashMap<>();
    private final List<LoggedEvent> ranges = new ArrayList<>();

    /** Whether an event destroys bytes. A scoped actor can withdraw, and no more. */
    public static boolean isPurge(Event event) {
        return event.change() instanceof Invalidate invalidate
                && invalidate.purge()
                && event.author().scope() == null;
    }

    /** Takes the event if it is a purge. */
    public void offer(LoggedEvent logged) {
        KeyId id = logged.event().change().id();
        if (isPurge(logged.event())) {
            (id == null ? ranges : byId.computeIfAbsent(id, unused -> new ArrayList<>())).add(logged);
        }
    }

    public boolean isEmpty() {
        return byId.isEmpty() && ranges.isEmpty();
    }

    /** Whether the event is an insert that one of them reaches. */
    public boolean reach(LoggedEvent logged) {
        return logged.event().change() instanceof Insert insert
                && Stream.concat(ranges.stream(), byId.getOrDefault(insert.id(), List.of()).stream())
                        .anyMatch(purge -> {
                            Invalidate invalidate = (Invalidate) purge.event().change();
                            return purge.sequence() > logged.sequence()
                                    && invalidate.covers(insert.key())
                                    && invalidate
                                            .selector()
                                            .matches(
                                                    logged.event().author(),
                                                    insert.content().digest(),
                                                    logged.time());
                        });
    }
}
