package dev.cacheledger.query;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.Trail;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Who was served the claims that a selector matches, between two times. The selector's id matches the key that was
 * asked for and the one that a redirect led to; its parts are not in the trail, so {@code among} stands in for them.
 *
 * @param among null, or the only keys whose claims count
 * @param after the {@link Reading#place} to resume after
 */
public record FindReaders(
        Namespace namespace,
        Selector claims,
        @Nullable Set<KeyId> among,
        Instant since,
        Instant until,
        @Nullable String after,
        int limit)
        implements TrailQuery<List<FindReaders.Reading>> {
    /** A record is dated by its last lookup, and is not held for this long. */
    private static final Duration LONGEST_RECORD = Duration.ofMinutes(5);

    /** One run's reads of one value under one key. */
    public record Reading(
            String actor, @Nullable String run, KeyId id, Digest digest, String writer, long count, Instant last) {
        /** Orders readings, and is equal for those that add up. None of the names can hold a control character. */
        public String place() {
            return String.join("\1", actor, requireNonNullElse(run, ""), id.hex(), digest.hex(), writer);
        }

        Reading plus(Reading other) {
            return new Reading(
                    actor, run, id, digest, writer, count + other.count, last.isAfter(other.last) ? last : other.last);
        }
    }

    /** Joins the partitions' answers. */
    public List<Reading> merge(List<List<Reading>> answers) {
        NavigableMap<String, Reading> first = new TreeMap<>();
        answers.forEach(answer -> answer.forEach(reading -> keep(first, reading)));
        return List.copyOf(first.values());
    }

    @Override
    public List<Reading> answer(Trail trail) {
        NavigableMap<String, Reading> first = new TreeMap<>();
        trail.records(
                namespace,
                since,
                until.plus(LONGEST_RECORD),
                claims,
                access -> access.tallies().forEach(tally -> {
                    Decision decision = tally.decision();
                    Decision.Served served = decision.served();
                    if (served != null
                            && !tally.last().isBefore(since)
                            && !tally.last().isAfter(until)
                            && matches(decision.id(), served)) {
                        keep(
                                first,
                                new Reading(
                                        decision.actor(),
                                        decision.run(),
                                        decision.id(),
                                        served.digest(),
                                        served.writer().actor(),
                                        tally.count(),
                                        tally.last()));
                    }
                }));
        return List.copyOf(first.values());
    }

    private boolean matches(KeyId asked, Decision.Served served) {
        return (claims.id() == null
                        || asked.equals(claims.id())
                        || served.source().equals(claims.id()))
                && (among == null || among.contains(served.source()))
                && claims.matches(served.writer(), served.digest(), served.writtenAt());
    }

    /** A reading that drops out has {@code limit} others before it, so it can never come back in with a partial count. */
    private void keep(NavigableMap<String, Reading> first, Reading reading) {
        String place = reading.place();
        if (after == null || place.compareTo(after) > 0) {
            first.merge(place, reading, Reading::plus);
            if (first.size() > limit) {
                first.pollLastEntry();
            }
        }
    }
}
