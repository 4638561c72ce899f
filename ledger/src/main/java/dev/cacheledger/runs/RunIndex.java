package dev.cacheledger.runs;

import dev.cacheledger.api.RunView;
import dev.cacheledger.audit.Audit;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Labels;
import dev.cacheledger.event.Selector;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import dev.cacheledger.query.CountClaims;
import dev.cacheledger.query.FindRuns;
import dev.cacheledger.query.ReadRuns;
import dev.cacheledger.query.ScanEntries;
import dev.cacheledger.state.RunSummary;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lists runs, and sums each up: its lookups from the access trail, and its claims from the ledger. */
public record RunIndex(Catalog catalog, Audit audit) {
    /** A page ends after this many rounds, however few runs had the labels. */
    private static final int MAX_ROUNDS = 20;

    /** Some runs, and where the next page starts. */
    public record Page(List<RunView> runs, FindRuns.@Nullable Start next) {}

    /** Those with these labels, the latest to begin first. */
    public Future<Page> list(
            Namespace namespace, Map<String, String> labels, FindRuns.@Nullable Start after, int limit) {
        Listing listing = new Listing(namespace, labels, after, limit);
        return audit.flushTrail()
                .get()
                .compose(flushed -> Futures.repeat(listing::round))
                .compose(unused -> views(namespace, listing.found))
                .map(views -> new Page(views, listing.next));
    }

    public Future<RunView> describe(Namespace namespace, String run) {
        return audit.flushTrail()
                .get()
                .compose(flushed -> summaries(namespace, List.of(run)))
                .compose(found -> found.isEmpty()
                        ? ofClaims(namespace, run)
                        : views(namespace, found).map(views -> views.get(0)));
    }

    /** A run that the trail has forgotten, or that wrote straight to Kafka. */
    private Future<RunView> ofClaims(Namespace namespace, String run) {
        return catalog.scan(new ScanEntries(namespace, Selector.ANY.withRun(run), null, null, 1))
                .compose(page -> {
                    Author author = page.entries().stream()
                            .flatMap(entry -> entry.claims().stream())
                            .map(claim -> claim.stamp().author())
                            .filter(one -> run.equals(one.run()))
                            .findFirst()
                            .orElseThrow(() -> new Refusal(
                                    Refusal.Kind.UNKNOWN_RUN,
                                    "the namespace " + namespace + " has no run " + Text.quote(run)));
                    Labels labels = author.labels();
                    return writes(namespace, List.of(run))
                            .map(counts -> new RunView(
                                    run,
                                    List.of(author.actor()),
                                    labels.values(),
                                    labels.verified(),
                                    null,
                                    null,
                                    0,
                                    0,
                                    Map.of(),
                                    counts.get(0).all(),
                                    0,
                                    null));
                });
    }

    private Future<List<RunSummary>> summaries(Namespace namespace, List<String> runs) {
        return audit.state()
                .askAll(new ReadRuns(namespace, runs))
                .map(parts -> List.copyOf(parts.stream()
                        .flatMap(List::stream)
                        .collect(Collectors.toMap(RunSummary::run, part -> part, RunSummary::plus))
                        .values()));
    }

    private Future<List<CountClaims.Count>> writes(Namespace namespace, List<String> runs) {
        CountClaims query = new CountClaims(
                namespace, runs.stream().map(Selector.ANY::withRun).toList());
        return audit.state().askAll(query).map(query::merge);
    }

    private Future<List<RunView>> views(Namespace namespace, List<RunSummary> runs) {
        return writes(namespace, runs.stream().map(RunSummary::run).toList())
                .map(counts -> IntStream.range(0, runs.size())
                        .mapToObj(i -> view(runs.get(i), counts.get(i).all()))
                        .toList());
    }

    private static RunView view(RunSummary run, long writes) {
        RunSummary.Saved saved = run.saved();
        return new RunView(
                run.run(),
                run.actors(),
                run.labels().values(),
                run.labels().verified(),
                run.first(),
                run.last(),
                run.hits(),
                run.misses().values().stream().mapToLong(Long::longValue).sum(),
                run.misses(),
                writes,
                run.bytes(),
                saved.reportedHits() + saved.observedHits() == 0
                        ? null
                        : new RunView.TimeSaved(
                                saved.reportedMillis() + saved.observedMillis(),
                                new RunView.Part(saved.reportedMillis(), saved.reportedHits()),
                                new RunView.Part(saved.observedMillis(), saved.observedHits())));
    }

    /** A run has a part in each segment and partition that it was active in, and is listed where the earliest begins. */
    private final class Listing {
        private final Namespace namespace;
        private final Map<String, String> labels;
        private final int limit;
        private final List<RunSummary> found = new ArrayList<>();
        private FindRuns.@Nullable Start next;
        private int rounds;

        Listing(Namespace namespace, Map<String, String> labels, FindRuns.@Nullable Start after, int limit) {
            this.namespace = namespace;
            this.labels = labels;
            this.next = after;
            this.limit = limit;
        }

        /** Gives whether another is needed. */
        Future<Boolean> round() {
            int width = Math.max(limit + 1, 100);
            return audit.state().askAll(new FindRuns(namespace, next, width)).compose(answers -> {
                List<FindRuns.Start> starts = answers.stream()
                        .flatMap(List::stream)
                        .distinct()
                        .sorted(FindRuns.NEWEST_FIRST)
                        .limit(width)
                        .toList();
                return summaries(
                                namespace,
                                starts.stream()
                                        .map(FindRuns.Start::run)
                                        .distinct()
                                        .toList())
                        .map(whole -> take(starts, whole, starts.size() == width) && ++rounds < MAX_ROUNDS);
            });
        }

        private boolean take(List<FindRuns.Start> starts, List<RunSummary> whole, boolean more) {
            Map<FindRuns.Start, RunSummary> byStart =
                    whole.stream().collect(Collectors.toMap(FindRuns.Start::of, run -> run));
            for (FindRuns.Start start : starts) {
                RunSummary run = byStart.get(start);
                if (run != null && run.labels().values().entrySet().containsAll(labels.entrySet())) {
                    if (found.size() == limit) {
                        return false;
                    }
                    found.add(run);
                }
                next = start;
            }
            next = more ? next : null;
            return more;
        }
    }
}
