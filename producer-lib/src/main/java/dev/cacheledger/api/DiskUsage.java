package dev.cacheledger.api;

import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Namespace;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What fills a ledger's disk, in bytes. On a cluster the log counts once, and the state is that of the node that answers.
 *
 * @param other uploads in progress, temporary files, Kafka's own topics and the server's logs
 * @param budget {@code --max-disk}, if it was given
 * @param horizon the time before which history is gone, if any is
 * @param trailSince the time of the oldest record in the access trail
 * @param namespaces those that the caller may read, the largest first
 */
@Internal
public record DiskUsage(
        long total,
        long blobs,
        long log,
        long state,
        long trail,
        long snapshots,
        long other,
        @Nullable Long budget,
        @Nullable Instant horizon,
        @Nullable Instant trailSince,
        List<OfNamespace> namespaces) {

    /** The same totals, with one namespace. */
    public DiskUsage of(Namespace only) {
        return new DiskUsage(
                total,
                blobs,
                log,
                state,
                trail,
                snapshots,
                other,
                budget,
                horizon,
                trailSince,
                namespaces.stream().filter(one -> one.name.equals(only)).toList());
    }

    /** The bytes of each kind, in the order in which to show them. */
    public List<Map.Entry<String, Long>> byKind() {
        return List.of(
                Map.entry("blobs", blobs),
                Map.entry("log", log),
                Map.entry("state", state),
                Map.entry("trail", trail),
                Map.entry("snapshots", snapshots),
                Map.entry("other", other));
    }

    /**
     * One namespace.
     *
     * @param bytes of its blobs and its inline values, each counted once
     */
    public record OfNamespace(Namespace name, long bytes, long blobs, long entries, List<OfTool> tools) {}

    /**
     * The entries with one {@code tool} part.
     *
     * @param bytes of their standing claims' values, without further blobs that those need
     */
    public record OfTool(String tool, long bytes, long entries) {}
}
