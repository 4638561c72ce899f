package dev.cacheledger.api;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Loss;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The lists under a run. A key's shortcode and parts are null if nothing has been written under it. */
@Internal
public final class RunLines {
    private RunLines() {}

    /** A value that the run was served, and who had written it. */
    public record Hit(
            KeyId id,
            @Nullable String shortcode,
            @Nullable Map<String, String> parts,
            Digest digest,
            long size,
            String writer,
            @Nullable String writerRun,
            long count,
            Instant last) {}

    /**
     * A key under which the run was served nothing.
     *
     * @param reason a lookup's, or else {@code expired} or {@code out-of-scope}
     * @param scope the other scope that had a claim
     */
    public record Miss(
            KeyId id,
            @Nullable String shortcode,
            @Nullable Map<String, String> parts,
            String reason,
            @Nullable String invalidatedBy,
            @Nullable String scope,
            long count,
            Instant last) {}

    /** A claim of the run's. {@code lost} is null if it is the one that the caller would be served. */
    public record Write(
            KeyId id,
            @Nullable String shortcode,
            @Nullable Map<String, String> parts,
            Digest digest,
            long size,
            @Nullable Loss lost,
            Instant time) {}

    /** The run's lookups for one target's actions of one kind. */
    public record Target(String target, String mnemonic, long hits, long misses) {}

    /** A page of targets. */
    public record Targets(List<Target> targets, @Nullable String next) {}

    /** A page of hits. */
    public record Hits(List<Hit> hits, @Nullable String next) {}

    /** A page of misses. */
    public record Misses(List<Miss> misses, @Nullable String next) {}

    /** A page of writes. */
    public record Writes(List<Write> writes, @Nullable String next) {}
}
