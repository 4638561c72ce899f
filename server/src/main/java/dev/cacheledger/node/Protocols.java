package dev.cacheledger.node;

import dev.cacheledger.access.Sessions;
import dev.cacheledger.access.Tickets;
import dev.cacheledger.audit.Archives;
import dev.cacheledger.audit.Audit;
import dev.cacheledger.http.GrpcMethod;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.LeaseQueue;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Mode;
import dev.cacheledger.operations.AuditQueries;
import dev.cacheledger.operations.Curation;
import dev.cacheledger.operations.EntryQueries;
import dev.cacheledger.operations.Leasing;
import dev.cacheledger.operations.NamespaceQueries;
import dev.cacheledger.operations.OutputQueries;
import dev.cacheledger.operations.RunQueries;
import dev.cacheledger.operations.Values;
import dev.cacheledger.operations.Withdrawals;
import dev.cacheledger.protocol.actions.ActionsRoutes;
import dev.cacheledger.protocol.actions.SignedUrls;
import dev.cacheledger.protocol.bazel.BazelRoutes;
import dev.cacheledger.protocol.ccache.CcacheRoutes;
import dev.cacheledger.protocol.console.ConsoleRoutes;
import dev.cacheledger.protocol.dav.DavRoutes;
import dev.cacheledger.protocol.gradle.GradleRoutes;
import dev.cacheledger.protocol.maven.MavenRoutes;
import dev.cacheledger.protocol.monitoring.HealthService;
import dev.cacheledger.protocol.nix.NixRoutes;
import dev.cacheledger.protocol.nx.NxRoutes;
import dev.cacheledger.protocol.reapi.CacheServices;
import dev.cacheledger.protocol.sha.ShaRoutes;
import dev.cacheledger.protocol.turbo.TurboRoutes;
import dev.cacheledger.protocol.v1.NativeRoutes;
import dev.cacheledger.protocol.v1.RunRoutes;
import dev.cacheledger.protocol.v1.SessionRoutes;
import dev.cacheledger.runs.Cascades;
import dev.cacheledger.tools.ArchiveCache;
import dev.cacheledger.tools.BlobCache;
import dev.cacheledger.tools.CcacheCache;
import dev.cacheledger.tools.ShaDirectoryCache;
import dev.cacheledger.tools.ToolCache;
import dev.cacheledger.tools.actions.ActionsCache;
import dev.cacheledger.tools.actions.ActionsUploads;
import dev.cacheledger.tools.actions.Reservation;
import dev.cacheledger.tools.actions.UploadParts;
import dev.cacheledger.tools.bazel.ActionCache;
import dev.cacheledger.tools.bazel.Cas;
import dev.cacheledger.tools.maven.MavenCache;
import dev.cacheledger.tools.nix.NixCache;
import io.vertx.core.Future;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** Joins each operation to its adapter. */
final class Protocols {
    private Protocols() {}

    /** A reservation outlasts a stalled upload, which is cut off within two of the times for which a client may be slow. */
    static List<Route> actionsCache(
            Ledger ledger, LeaseQueue leases, UploadParts parts, NodeSettings settings, byte[] key) {
        return ActionsRoutes.of(new SignedUrls(
                new ActionsCache(ledger),
                new ActionsUploads(
                        ledger, leases, parts, settings.config().slowAfter().multipliedBy(2)),
                new Tickets<>(settings.live()::directory, key, "read", ActionsCache.Hit.class),
                new Tickets<>(settings.live()::directory, key, "write", Reservation.class)));
    }

    static List<GrpcMethod> grpc(Ledger ledger, Supplier<Future<?>> current) {
        List<GrpcMethod> cache = new CacheServices(new Cas(ledger), new ActionCache(ledger)).methods();
        return Stream.concat(cache.stream(), Stream.of(HealthService.of(current, cache)))
                .toList();
    }

    static List<Route> of(
            Ledger ledger,
            LeaseQueue leases,
            Audit audit,
            Archives archives,
            Sessions sessions,
            Cascades cascades,
            Supplier<List<String>> warnings) {
        ActionCache actions = new ActionCache(ledger);
        Catalog catalog = ledger.catalog();
        return Stream.of(
                        NativeRoutes.of(
                                new Values(ledger),
                                new EntryQueries(ledger),
                                new Withdrawals(ledger, audit, cascades),
                                new AuditQueries(catalog, audit, archives),
                                new NamespaceQueries(catalog, audit, warnings),
                                new Curation(ledger),
                                new Leasing(leases)),
                        RunRoutes.of(new RunQueries(ledger, audit), new OutputQueries(ledger, actions)),
                        new SessionRoutes(sessions).routes(),
                        new BazelRoutes(new Cas(ledger), actions).routes(),
                        new DavRoutes(new ToolCache(ledger, "dav", Mode.REPLACE)).routes(),
                        NixRoutes.of(new NixCache(ledger)),
                        CcacheRoutes.of(new CcacheCache(ledger)),
                        GradleRoutes.of(ArchiveCache.forGradle(ledger)),
                        MavenRoutes.of(new MavenCache(ledger)),
                        NxRoutes.of(ArchiveCache.forNx(ledger)),
                        ShaRoutes.of(new BlobCache(ledger), new ShaDirectoryCache(ledger)),
                        new TurboRoutes(ArchiveCache.forTurbo(ledger)).routes(),
                        ConsoleRoutes.of())
                .flatMap(List::stream)
                .toList();
    }
}
