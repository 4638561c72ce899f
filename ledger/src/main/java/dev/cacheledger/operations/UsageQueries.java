package dev.cacheledger.operations;

import dev.cacheledger.access.Permit;
import dev.cacheledger.access.Role;
import dev.cacheledger.api.DiskUsage;
import dev.cacheledger.ledger.Costly;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.query.ReadTrailStart;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What fills the disk.
 *
 *
 * @param budget null for none
 */
public record UsageQueries(
        StateReader state,
        Costly<List<DiskUsage.OfNamespace>> holdings,
        Costly<Footprint> footprint,
        @Nullable Long budget) {

    /** Bytes, by kind. */
    public record Footprint(long blobs, long log, long state, long trail, long snapshots, long other) {
        public long total() {
            return blobs + log + state + trail + snapshots + other;
        }
    }

    public Future<DiskUsage> usage(Permit.AnyGrant permit) {
        return describe(permit, holdings.get());
    }

    /** Leaves the namespaces out if they are still being counted after {@code patience}. */
    public Future<DiskUsage> usage(Permit.AnyGrant permit, Duration patience) {
        return describe(
                permit, holdings.get().copy().completeOnTimeout(List.of(), patience.toMillis(), TimeUnit.MILLISECONDS));
    }

    private Future<DiskUsage> describe(
            Permit.AnyGrant permit, CompletableFuture<List<DiskUsage.OfNamespace>> counting) {
        Future<List<DiskUsage.OfNamespace>> namespaces = Futures.here(counting);
        Future<Footprint> measuring = Futures.here(footprint.get());
        Future<Optional<Instant>> horizon = state.horizon();
        Future<List<Optional<Instant>>> trail = state.askAll(new ReadTrailStart());
        return Future.all(namespaces, measuring, horizon, trail).map(unused -> {
            Footprint disk = measuring.result();
            return new DiskUsage(
                    disk.total(),
                    disk.blobs,
                    disk.log,
                    disk.state,
                    disk.trail,
                    disk.snapshots,
                    disk.other,
                    budget,
                    horizon.result().orElse(null),
                    trail.result().stream()
                            .flatMap(Optional::stream)
                            .min(Comparator.naturalOrder())
                            .orElse(null),
                    namespaces.result().stream()
                            .filter(namespace -> permit.caller().may(namespace.name(), Role.READ))
                            .toList());
        });
    }
}
