package dev.cacheledger.query;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.Trail;
import java.time.Instant;
import java.util.List;
import java.util.Set;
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
        return page().addAll(answers);
    }

    @Override
    public List<Reading> answer(Trail trail) {
        SummedPage<Reading> first = page();
        trail.records(
                namespace,
                since,
                until.plus(Trail.LONGEST_RECORD),
                claims,
                access -> access.tallies().forEach(tally -> {
                    Decision decision = tally.decision();
                    Decision.Served served = decision.served();
                    if (served != null
                            && !tally.last().isBefore(since)
                            && !tally.last().isAfter(until)
                            && matches(claims, among, decision.id(), served)) {
                        first.add(new Reading(
                                decision.reader().actor(),
                                decision.reader().run(),
                                decision.id(),
                                served.digest(),
                                served.writer().actor(),
                                tally.count(),
                                tally.last()));
                    }
                }));
        return first.items();
    }

    static boolean matches(Selector claims, @Nullable Set<KeyId> among, KeyId asked, Decision.Served served) {
        return (claims.id() == null
                        || asked.equals(claims.id())
                        || served.source().equals(claims.id()))
                && (among == null || among.contains(served.source()))
                && claims.matches(served.writer(), served.digest(), served.writtenAt());
    }

    private SummedPage<Reading> page() {
        return new SummedPage<>(after, limit, Reading::place, Reading::plus);
    }
}
