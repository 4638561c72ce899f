package dev.cacheledger.state;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Labels;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Loss;
import dev.cacheledger.model.Status;
import dev.cacheledger.model.Times;
import dev.cacheledger.model.Words;
import java.time.Instant;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What the trail has of one run, or of a part of it. Parts add up in any order.
 *
 * @param labels those of its first request; a later one adds only what was missing
 * @param misses by {@link #reasonOf reason}
 */
public record RunSummary(
        String run,
        List<String> actors,
        Labels labels,
        Instant first,
        Instant last,
        long hits,
        Map<String, Long> misses,
        long bytes,
        Saved saved) {
    private static final int MAX_ACTORS = 16;

    /** How long the values that it was sent took to make, by who says so, and of how many hits that is known. */
    public record Saved(long reportedMillis, long reportedHits, long observedMillis, long observedHits) {
        static final Saved NOTHING = new Saved(0, 0, 0, 0);

        static Saved of(Decision.@Nullable Took took, long count) {
            if (took == null) {
                return NOTHING;
            }
            long millis = took.millis() * count;
            return took.reported() ? new Saved(millis, count, 0, 0) : new Saved(0, 0, millis, count);
        }

        Saved plus(Saved other) {
            return new Saved(
                    reportedMillis + other.reportedMillis,
                    reportedHits + other.reportedHits,
                    observedMillis + other.observedMillis,
                    observedHits + other.observedHits);
        }
    }

    /** A miss's reason, told apart more finely than a lookup's answer does. */
    public static String reasonOf(Decision miss) {
        return miss.confinedTo() != null
                ? Words.of(Loss.OUT_OF_SCOPE)
                : miss.result().equals(Words.of(Status.STALE)) ? Words.of(Loss.EXPIRED) : miss.result();
    }

    /** One for each run in the record. */
    static Collection<RunSummary> of(Access access) {
        Map<String, RunSummary> runs = new HashMap<>();
        for (Access.Tally tally : access.tallies()) {
            String run = tally.decision().reader().run();
            if (run != null) {
                runs.merge(run, of(run, tally), RunSummary::plus);
            }
        }
        for (Access.Activity activity : access.activities()) {
            Author author = activity.author();
            RunSummary more = new RunSummary(
                    requireNonNull(author.run()),
                    List.of(author.actor()),
                    ofTheJob(author.labels()),
                    activity.first(),
                    activity.last(),
                    0,
                    Map.of(),
                    activity.blobBytes(),
                    Saved.NOTHING);
            runs.merge(more.run, more, RunSummary::plus);
        }
        return runs.values();
    }

    private static RunSummary of(String run, Access.Tally tally) {
        Author reader = tally.decision().reader();
        Decision.Served served = tally.decision().served();
        long sent = served != null && served.sent() ? tally.count() : 0;
        return new RunSummary(
                run,
                List.of(reader.actor()),
                ofTheJob(reader.labels()),
                tally.first(),
                tally.last(),
                served == null ? 0 : tally.count(),
                served == null ? Map.of(reasonOf(tally.decision()), tally.count()) : Map.of(),
                served == null ? 0 : served.size() * sent,
                Saved.of(served == null ? null : served.took(), sent));
    }

    /** A manifest's mark, and an action's mnemonic with its target, describe one request and not the job. */
    private static Labels ofTheJob(Labels labels) {
        Map<String, String> values = new HashMap<>(labels.values());
        values.entrySet().remove(LabelNames.MANIFEST);
        if (values.remove(LabelNames.MNEMONIC) != null) {
            values.remove(LabelNames.TARGET);
        }
        labels.verified()
                .forEach(name ->
                        values.compute(name, (unused, left) -> labels.values().get(name)));
        return values.size() == labels.values().size() ? labels : new Labels(values, labels.verified());
    }

    public RunSummary plus(RunSummary other) {
        Map<String, Long> sums = new TreeMap<>(misses);
        other.misses.forEach((reason, count) -> sums.merge(reason, count, Long::sum));
        return new RunSummary(
                run,
                actors.equals(other.actors)
                        ? actors
                        : Stream.concat(actors.stream(), other.actors.stream())
                                .distinct()
                                .sorted()
                                .limit(MAX_ACTORS)
                                .toList(),
                other.first.isBefore(first) ? join(other.labels, labels) : join(labels, other.labels),
                Times.earlier(first, other.first),
                Times.later(last, other.last),
                hits + other.hits,
                sums,
                bytes + other.bytes,
                saved.plus(other.saved));
    }

    /** Anyone can claim a run's name. So once some labels are verified, those of other requests are left out. */
    private static Labels join(Labels earlier, Labels later) {
        if (earlier.verified().isEmpty() != later.verified().isEmpty()) {
            return earlier.verified().isEmpty() ? later : earlier;
        }
        boolean fits = earlier.values().size() + later.values().size() <= Limits.LABELS;
        return fits ? earlier.orElse(later.values()) : earlier;
    }

    byte[] toBytes() {
        return new Packer()
                .text(run)
                .list(actors, Packer::text)
                .labels(labels)
                .time(first)
                .time(last)
                .number(hits)
                .counts(misses)
                .number(bytes)
                .number(saved.reportedMillis)
                .number(saved.reportedHits)
                .number(saved.observedMillis)
                .number(saved.observedHits)
                .toArray();
    }

    static RunSummary fromBytes(byte[] bytes) {
        Unpacker in = new Unpacker(bytes);
        return new RunSummary(
                in.text(),
                in.list(Unpacker::text),
                in.labels(),
                in.time(),
                in.time(),
                in.number(),
                in.counts(),
                in.number(),
                new Saved(in.number(), in.number(), in.number(), in.number()));
    }
}
