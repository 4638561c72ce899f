package dev.cacheledger.cli.command;

import dev.cacheledger.cli.common.Pairs;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.model.Status;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** What a lookup asks for, and whom it trusts. */
final class LookupOptions {
    @Option(
            names = "--attr",
            order = 10,
            paramLabel = "NAME=VALUE",
            description = "An attribute that the claim must have.")
    private List<String> attributes = new ArrayList<>();

    @Option(
            names = "--at",
            order = 11,
            paramLabel = "TIME",
            description = "Read the cache as it stood then: an RFC 3339 time, or how long ago, like 2h.")
    private @Nullable Instant at;

    @Option(
            names = "--min-writers",
            order = 12,
            paramLabel = "N",
            description = "Trust a value only if N writers claim it.")
    private @Nullable Integer minWriters;

    @Option(names = "--reviewed-only", order = 13, description = "Trust only reviewed values.")
    private boolean reviewedOnly;

    @Option(names = "--allow-stale", order = 14, description = "Accept an expired value when there is no other.")
    private boolean allowStale;

    @Mixin
    private TrustOptions trust;

    boolean isOfThePresent() {
        return at == null;
    }

    boolean demandsSignatures() {
        return trust.signers() != null;
    }

    ReadOptions toOptions() {
        return ReadOptions.DEFAULT
                .withAttributes(Pairs.parse("--attr", attributes))
                .withAt(at)
                .withTrust(trust.signers())
                .withMinWriters(minWriters)
                .withReviewedOnly(reviewedOnly)
                .withAllowStale(allowStale);
    }

    boolean accepts(Status status) {
        return status == Status.HIT || (allowStale && status == Status.STALE);
    }
}
