package dev.cacheledger.operations;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.RunGraph;
import dev.cacheledger.api.RunLines;
import dev.cacheledger.api.RunView;
import dev.cacheledger.audit.Audit;
import dev.cacheledger.event.Access;
import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Labels;
import dev.cacheledger.event.Selector;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Shortcode;
import dev.cacheledger.query.ReadRunLookups;
import dev.cacheledger.query.ReadRunTargets;
import dev.cacheledger.query.TrailQuery;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.runs.Lineage;
import dev.cacheledger.runs.RunIndex;
import dev.cacheledger.state.RunSummary;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The runs of a namespace, and what each did. */
public record RunQueries(Ledger ledger, Audit audit) {
    private static final int MAX_DEPTH = 10;
    private static final int KEYS_AT_ONCE = 64;

    /** What the ledger knows of the keys in a page. */
    private record Names(Map<KeyId, Key> keys, Map<KeyId, Shortcode> shortcodes) {
        @Nullable
        String shortcode(KeyId id) {
            return Objects.toString(shortcodes.get(id), null);
        }

        @Nullable
        Map<String, String> parts(KeyId id) {
            Key key = keys.get(id);
            return key == null ? null : key.parts();
        }
    }

    private record Lookups(
            List<Access.Tally> tallies,
            Names names,
            @Nullable String next) {}

    public Future<RunView.Page> list(Permit.Read permit, Map<String, String> labels, @Nullable String next, int limit) {
        return new RunIndex(ledger.catalog(), audit)
                .list(permit.namespace(), Labels.of(labels).values(), next == null ? null : Cursors.start(next), limit)
                .map(page -> new RunView.Page(page.runs(), page.next() == null ? null : Cursors.of(page.next())));
    }

    public Future<RunView> describe(Permit.Read permit, String run) {
        return new RunIndex(ledger.catalog(), audit).describe(permit.namespace(), run);
    }

    public Future<RunGraph> graph(Permit.Read permit, String run, long depth) {
        if (depth < 1 || depth > MAX_DEPTH) {
            throw new BadInput("depth", "must be from 1 to " + MAX_DEPTH);
        }
        return new Lineage(audit, permit.namespace()).around(run, (int) depth);
    }

    public Future<RunLines.Hits> hits(Permit.Read permit, String run, @Nullable String next, int limit) {
        return lookups(permit, run, true, next, limit)
                .map(page -> new RunLines.Hits(
                        page.tallies.stream()
                                .map(tally -> hit(tally, page.names))
                                .toList(),
                        page.next));
    }

    public Future<RunLines.Misses> misses(Permit.Read permit, String run, @Nullable String next, int limit) {
        return lookups(permit, run, false, next, limit)
                .map(page -> new RunLines.Misses(
                        page.tallies.stream()
                                .map(tally -> miss(tally, page.names))
                                .toList(),
                        page.next));
    }

    public Future<RunLines.Writes> writes(Permit.Read permit, String run, @Nullable String next, int limit) {
        return new EntryQueries(ledger)
                .list(permit, new Listing(Selector.ANY.withRun(run), null, next, limit), null, LookupOptions.NONE)
                .map(page -> new RunLines.Writes(
                        page.entries().stream()
                                .flatMap(entry -> entry.claims().stream()
                                        .filter(claim -> run.equals(claim.run()))
                                        .map(claim -> new RunLines.Write(
                                                entry.id(),
                                                entry.shortcode(),
                                                entry.parts(),
                                                claim.digest(),
                                                claim.size(),
                                                claim.lost(),
                                                claim.createdAt())))
                                .toList(),
                        page.next()));
    }

    public Future<RunLines.Targets> targets(Permit.Read permit, String run, @Nullable String next, int limit) {
        ReadRunTargets query =
                new ReadRunTargets(permit.namespace(), run, next == null ? null : Cursors.text(next), limit + 1);
        return askTrail(query)
                .map(query::merge)
                .map(found -> new RunLines.Targets(
                        found.stream()
                                .limit(limit)
                                .map(one -> new RunLines.Target(one.target(), one.mnemonic(), one.hits(), one.misses()))
                                .toList(),
                        found.size() > limit ? Cursors.of(ReadRunTargets.placeOf(found.get(limit - 1))) : null));
    }

    private <R> Future<List<R>> askTrail(TrailQuery<R> query) {
        return audit.flushTrail().get().compose(flushed -> audit.state().askAll(query));
    }

    private Future<Lookups> lookups(Permit.Read permit, String run, boolean hits, @Nullable String next, int limit) {
        ReadRunLookups query =
                new ReadRunLookups(permit.namespace(), run, hits, next == null ? null : Cursors.text(next), limit + 1);
        return askTrail(query).map(query::merge).compose(found -> {
            List<Access.Tally> page = found.subList(0, Math.min(limit, found.size()));
            String after = found.size() > limit ? Cursors.of(ReadRunLookups.placeOf(page.get(limit - 1))) : null;
            return names(
                            permit.namespace(),
                            page.stream()
                                    .map(tally -> tally.decision().id())
                                    .distinct()
                                    .toList())
                    .map(names -> new Lookups(page, names, after));
        });
    }

    private Future<Names> names(Namespace namespace, List<KeyId> ids) {
        Catalog catalog = ledger.catalog();
        return Futures.each(ids, KEYS_AT_ONCE, id -> catalog.entry(namespace, id))
                .map(entries -> entries.stream()
                        .flatMap(Optional::stream)
                        .collect(Collectors.toMap(entry -> entry.key().id(), Entry::key)))
                .compose(keys -> catalog.shortcodes(namespace, keys.values()).map(codes -> new Names(keys, codes)));
    }

    private static RunLines.Hit hit(Access.Tally tally, Names names) {
        KeyId id = tally.decision().id();
        Decision.Served served = requireNonNull(tally.decision().served());
        return new RunLines.Hit(
                id,
                names.shortcode(id),
                names.parts(id),
                served.digest(),
                served.size(),
                served.writer().actor(),
                served.writer().run(),
                tally.count(),
                tally.last());
    }

    private static RunLines.Miss miss(Access.Tally tally, Names names) {
        Decision miss = tally.decision();
        KeyId id = miss.id();
        return new RunLines.Miss(
                id,
                names.shortcode(id),
                names.parts(id),
                RunSummary.reasonOf(miss),
                miss.invalidatedBy(),
                miss.confinedTo(),
                tally.count(),
                tally.last());
    }
}
