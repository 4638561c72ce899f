package dev.cacheledger.runs;

import dev.cacheledger.access.Caller;
import dev.cacheledger.access.Role;
import dev.cacheledger.api.Cascade;
import dev.cacheledger.audit.Audit;
import dev.cacheledger.event.Selector;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Times;
import dev.cacheledger.query.CountClaims;
import dev.cacheledger.query.FindWritersWithoutRun;
import dev.cacheledger.query.ReadTrailGaps;
import dev.cacheledger.state.Direction;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Says where a cascade may have missed something. */
record Doubts(Catalog catalog, Audit audit, Caller caller, CascadeSource source, Spread spread) {
    private static final int MAX_NAMED = 20;
    private static final int NAMESPACES_AT_ONCE = 4;

    /**
     * Lists the doubts.
     *
     * @param flushed whether every node had sent its latest reads
     * @param redirected whether redirects are among what is withdrawn
     */
    Future<List<Cascade.Untraceable>> find(boolean flushed, boolean redirected) {
        List<Cascade.Untraceable> found = new ArrayList<>();
        if (!spread.withoutRun.isEmpty()) {
            found.add(new Cascade.Untraceable(
                    "no-run",
                    "Readers that named no run were served some of it, and what they wrote stays: "
                            + names(spread.withoutRun) + "."));
        }
        if (redirected) {
            found.add(new Cascade.Untraceable(
                    "redirects",
                    "It withdraws redirects too, and the readers that those led elsewhere are not traced."));
        }
        if (source.lacksKeys() || !spread.complete) {
            found.add(new Cascade.Untraceable(
                    "limit",
                    "There were too many keys or runs to trace them all. Repeat it for shorter spans of time."));
        }
        return writersWithoutRun()
                .onSuccess(doubt -> doubt.ifPresent(found::add))
                .compose(unused -> gaps(flushed))
                .onSuccess(gaps -> gaps.forEach(gap -> found.add(new Cascade.Untraceable("trail-gap", gap))))
                .compose(unused -> otherNamespaces())
                .onSuccess(found::addAll)
                .map(found);
    }

    /** A job may name its run to one tool and not to another. */
    private Future<Optional<Cascade.Untraceable>> writersWithoutRun() {
        Map<String, Instant> since = spread.runs.values().stream()
                .collect(Collectors.toMap(Spread.Taint::actor, Spread.Taint::since, Times::earlier));
        return audit.state()
                .askAll(new FindWritersWithoutRun(source.invalidate.namespace(), since, source.invalidate.selector()))
                .map(found ->
                        found.stream().flatMap(List::stream).distinct().sorted().toList())
                .map(actors -> Optional.of(new Cascade.Untraceable(
                                "no-run",
                                "The actors of these runs also wrote without naming a run, and that stays: "
                                        + names(actors) + "."))
                        .filter(unused -> !actors.isEmpty()));
    }

    private Future<List<String>> gaps(boolean flushed) {
        Namespace namespace = source.invalidate.namespace();
        List<String> gaps = new ArrayList<>();
        if (!audit.keepsTrail()) {
            gaps.add("The access trail is off, so anyone may have been served it.");
        } else if (!flushed) {
            gaps.add("A node did not hand in its latest reads, or records none.");
        }
        if (source.lacksForgottenKeys()) {
            gaps.add("Keys that have been forgotten cannot be matched by their parts.");
        }
        return audit.state()
                .askAll(new ReadTrailGaps(namespace, source.oldest))
                .onSuccess(partitions -> {
                    partitions.stream()
                            .flatMap(one -> Stream.ofNullable(one.cutAt()))
                            .reduce(Times::later)
                            .ifPresent(cut -> gaps.add("The access trail has forgotten the reads before " + cut + "."));
                    long dropped = partitions.stream()
                            .mapToLong(ReadTrailGaps.Gaps::dropped)
                            .sum();
                    if (dropped > 0) {
                        gaps.add("Nodes failed to record " + dropped + " of the lookups since it was written.");
                    }
                })
                .compose(unused -> audit.timeline(
                        namespace, Selector.ANY.withTimes(source.oldest, null), Direction.FORWARD, Map.of(), 1))
                .map(first -> {
                    if (first.events().stream()
                            .anyMatch(row -> row.logged().event().importedTime() != null)) {
                        gaps.add("This history was imported, and an export has no reads.");
                    }
                    return gaps;
                });
    }

    private Future<List<Cascade.Untraceable>> otherNamespaces() {
        List<Spread.Taint> runs = List.copyOf(spread.runs.values());
        return catalog.namespaces()
                .map(all -> all.stream()
                        .filter(one -> !runs.isEmpty() && !one.equals(source.invalidate.namespace()))
                        .toList())
                .compose(others -> Futures.each(others, NAMESPACES_AT_ONCE, other -> writtenIn(other, runs)))
                .map(found ->
                        found.stream().flatMap(Optional::stream).distinct().toList());
    }

    private Future<Optional<Cascade.Untraceable>> writtenIn(Namespace other, List<Spread.Taint> runs) {
        CountClaims query =
                new CountClaims(other, runs.stream().map(Spread.Taint::claims).toList());
        return audit.state().askAll(query).map(query::merge).map(counts -> {
            List<String> writers = IntStream.range(0, runs.size())
                    .filter(i -> counts.get(i).standing() > 0)
                    .mapToObj(i -> runs.get(i).run())
                    .toList();
            String detail = caller.may(other, Role.READ)
                    ? "These runs also wrote to the namespace " + other
                            + " afterwards, which needs a cascade of its own: " + names(writers) + "."
                    : "Some of these runs also wrote to a namespace that you may not read.";
            return Optional.of(new Cascade.Untraceable("other-namespace", detail))
                    .filter(unused -> !writers.isEmpty());
        });
    }

    private static String names(Collection<String> all) {
        return all.stream().limit(MAX_NAMED).collect(Collectors.joining(", "))
                + (all.size() > MAX_NAMED ? " and " + (all.size() - MAX_NAMED) + " more" : "");
    }
}
