package dev.cacheledger.event;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Picks the claims and redirects that match every field given. Both times are inclusive. Narrow {@link #ANY} with
 * the {@code with} methods.
 */
public record Selector(
        @Nullable KeyId id,
        Map<String, String> parts,
        @Nullable String writer,
        @Nullable String run,
        @Nullable Digest digest,
        @Nullable Instant since,
        @Nullable Instant until,
        Map<String, String> labels) {
    public static final Selector ANY = new Selector(null, Map.of(), null, null, null, null, null);

    public Selector {
        parts = Key.checkParts(parts);
        // A server of release 0.1 sends none.
        labels = Labels.check(requireNonNullElse(labels, Map.of()));
        writer = writer == null ? null : Text.checkIdentifier("writer", writer);
        run = run == null ? null : Text.checkIdentifier("run", run);
        since = since == null ? null : Times.checkTime("since", since);
        until = until == null ? null : Times.checkTime("until", until);
        if (since != null && until != null && since.isAfter(until)) {
            throw new BadInput("since", since + " is after until, " + until);
        }
    }

    public Selector(
            @Nullable KeyId id,
            Map<String, String> parts,
            @Nullable String writer,
            @Nullable String run,
            @Nullable Digest digest,
            @Nullable Instant since,
            @Nullable Instant until) {
        this(id, parts, writer, run, digest, since, until, Map.of());
    }

    public Selector withId(@Nullable KeyId id) {
        return new Selector(id, parts, writer, run, digest, since, until, labels);
    }

    public Selector withParts(Map<String, String> parts) {
        return new Selector(id, parts, writer, run, digest, since, until, labels);
    }

    public Selector withWriter(@Nullable String writer) {
        return new Selector(id, parts, writer, run, digest, since, until, labels);
    }

    public Selector withRun(@Nullable String run) {
        return new Selector(id, parts, writer, run, digest, since, until, labels);
    }

    public Selector withLabels(Map<String, String> labels) {
        return new Selector(id, parts, writer, run, digest, since, until, labels);
    }

    public Selector withDigest(@Nullable Digest digest) {
        return new Selector(id, parts, writer, run, digest, since, until, labels);
    }

    public Selector withTimes(@Nullable Instant since, @Nullable Instant until) {
        return new Selector(id, parts, writer, run, digest, since, until, labels);
    }

    /** Whether the id and the parts fit {@code key}. */
    @Internal
    public boolean covers(Key key) {
        return (id == null || id.equals(key.id())) && key.parts().entrySet().containsAll(parts.entrySet());
    }

    /** Whether the other fields fit something written at {@code time}. What has no value fits no digest. */
    @Internal
    public boolean matches(Author author, @Nullable Digest value, Instant time) {
        return (writer == null || writer.equals(author.actor()))
                && (run == null || run.equals(author.run()))
                && author.labels().values().entrySet().containsAll(labels.entrySet())
                && (digest == null || digest.equals(value))
                && (since == null || !time.isBefore(since))
                && (until == null || !time.isAfter(until));
    }
}
