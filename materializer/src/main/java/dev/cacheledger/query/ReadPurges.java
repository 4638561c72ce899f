package dev.cacheledger.query;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Event;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.state.View;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.stream.Stream;

/** The range selectors that purge, each dated by its {@code importedTime} and kept to what came before that. */
public record ReadPurges() implements StateQuery<List<Event>> {

    @Override
    public List<Event> answer(View view) {
        return view.rangeSelectors()
                .filter(logged -> ((Invalidate) logged.event().change()).purge())
                .flatMap(logged -> {
                    Event event = logged.event();
                    Invalidate purge = (Invalidate) event.change();
                    Selector asked = purge.selector();
                    Instant until =
                            Collections.min(List.of(logged.time(), requireNonNullElse(asked.until(), Instant.MAX)));
                    return asked.since() != null && asked.since().isAfter(until)
                            ? Stream.<Event>empty()
                            : Stream.of(new Event(
                                    event.eventId(),
                                    event.author(),
                                    new Invalidate(
                                            purge.namespace(),
                                            asked.withTimes(asked.since(), until),
                                            purge.all(),
                                            true,
                                            purge.reason(),
                                            purge.slices()),
                                    logged.time()));
                })
                .toList();
    }
}
