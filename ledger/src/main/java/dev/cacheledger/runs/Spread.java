package dev.cacheledger.runs;

import dev.cacheledger.event.Selector;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.query.Dependency;
import dev.cacheledger.query.FindConsumers;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Traces, through the access trail, the runs that were served what a selector matches, those that were served what these
 * wrote afterwards, and so on to the end. A run is followed by its name alone, whichever actors used that.
 */
final class Spread {
    static final int MAX_RUNS = 10_000;
    private static final int MAX_GENERATIONS = 10_000;

    /** A run that was served something bad. What it wrote from {@code since} on is bad too. */
    record Taint(
            String run,
            int generation,
            String actor,
            @Nullable String through,
            Instant since) {
        Selector claims() {
            return Selector.ANY.withRun(run).withTimes(since, null);
        }
    }

    final Map<String, Taint> runs = new LinkedHashMap<>();
    /** The actors that were served something bad outside any run. */
    final Set<String> withoutRun = new TreeSet<>();

    boolean complete = true;

    private final Duration clockSkew;
    private FindConsumers frontier;
    private int generation;

    private Spread(Duration clockSkew, FindConsumers start) {
        this.clockSkew = clockSkew;
        this.frontier = start;
    }

    /** {@code clockSkew} is how far a node's clock, which dates a read, may be ahead of the broker's, which dates a write. */
    static Future<Spread> from(StateReader state, Duration clockSkew, FindConsumers start) {
        Spread spread = new Spread(clockSkew, start);
        return Futures.repeat(() ->
                        state.askAll(spread.frontier).map(Dependency::merge).map(spread::take))
                .map(spread);
    }

    /** A run that turns out to have been tainted earlier than was known is followed again, from that time. */
    private boolean take(List<Dependency> found) {
        generation++;
        complete &= found.size() < Dependency.MAX && generation < MAX_GENERATIONS;
        Map<String, Selector> changed = new LinkedHashMap<>();
        for (Dependency read : found) {
            String run = read.readerRun();
            Taint known = runs.get(run);
            Instant since = read.first().minus(clockSkew);
            if (run == null) {
                withoutRun.add(read.reader());
            } else if (known == null && runs.size() == MAX_RUNS) {
                complete = false;
            } else if (known == null || since.isBefore(known.since)) {
                Taint taint = known == null
                        ? new Taint(run, generation, read.reader(), read.writerRun(), since)
                        : new Taint(run, known.generation, known.actor, known.through, since);
                runs.put(run, taint);
                changed.put(run, taint.claims());
            }
        }
        frontier = new FindConsumers(frontier.namespace(), List.copyOf(changed.values()), null);
        return !changed.isEmpty() && generation < MAX_GENERATIONS;
    }
}
