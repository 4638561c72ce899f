package dev.cacheledger.query;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.IndexTerm;
import dev.cacheledger.state.View;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;

/** For each selector, which must name a run, how many claims and redirects it matches. */
public record CountClaims(Namespace namespace, List<Selector> selectors)
        implements StateQuery<List<CountClaims.Count>> {
    /** {@code all} and {@code redirects} include those that have been withdrawn. */
    public record Count(long all, long standing, long redirects) {
        static final Count NONE = new Count(0, 0, 0);

        Count plus(Count other) {
            return new Count(all + other.all, standing + other.standing, redirects + other.redirects);
        }
    }

    /** Adds up the partitions' answers. */
    public List<Count> merge(List<List<Count>> answers) {
        return IntStream.range(0, selectors.size())
                .mapToObj(i -> answers.stream().map(counts -> counts.get(i)).reduce(Count.NONE, Count::plus))
                .toList();
    }

    @Override
    public List<Count> answer(View view) {
        return selectors.stream().map(selector -> count(view, selector)).toList();
    }

    private Count count(View view, Selector selector) {
        AtomicReference<Count> sum = new AtomicReference<>(Count.NONE);
        view.entries(
                namespace,
                IndexTerm.run(requireNonNull(selector.run())),
                ScanEntries.FIRST,
                ScanEntries.LAST,
                entry -> {
                    entry.claimsMatching(selector)
                            .forEach(claim ->
                                    sum.accumulateAndGet(new Count(1, claim.stands() ? 1 : 0, 0), Count::plus));
                    sum.accumulateAndGet(
                            new Count(0, 0, entry.redirectsMatching(selector).count()), Count::plus);
                    return true;
                });
        return requireNonNull(sum.get());
    }
}
