package dev.cacheledger.audit;

import dev.cacheledger.event.Decision;
import dev.cacheledger.ledger.Durations;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.LookupResult;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.model.Loss;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Words;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.RankedClaim;
import dev.cacheledger.rules.Resolution;
import dev.cacheledger.rules.Stamp;
import dev.cacheledger.rules.StoredRedirect;
import dev.cacheledger.rules.Withdrawal;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Puts a lookup in the trail's words. */
final class Decisions {
    private static final int MAX_TOOL_CHARS = 64;

    private Decisions() {}

    static Decision of(LookupRequest request, LookupResult lookup) {
        Resolution resolution = lookup.resolution();
        Reason reason = resolution.missReason().orElse(null);
        return new Decision(
                request.author(),
                toolOf(request),
                request.id(),
                Words.of(reason != null ? reason : resolution.status()),
                lookup instanceof Served served ? served(request, served) : null,
                reason == Reason.INVALIDATED
                        ? invalidator(resolution.trace(), request.author().scope())
                        : null,
                reason == Reason.UNTRUSTED ? otherScope(resolution.trace()) : null);
    }

    private static Decision.Served served(LookupRequest request, Served served) {
        Claim claim = served.claim();
        return new Decision.Served(
                served.resolution().source().key().id(),
                claim.digest(),
                claim.size(),
                claim.stamp().author(),
                claim.stamp().time(),
                !request.options().contains(LookupRequest.Option.PROBE),
                Durations.of(served.content()));
    }

    /** Null if the claim was under another key, which a redirect led to. */
    private static @Nullable String invalidator(Resolution.Trace trace, @Nullable String scope) {
        return Stream.concat(
                        trace.claims().stream()
                                .filter(ranked -> ranked.loss() == Loss.INVALIDATED
                                        && ranked.claim().visibleIn(scope))
                                .map(ranked -> ranked.claim().withdrawal()),
                        Stream.ofNullable(trace.redirect()).map(StoredRedirect::withdrawal))
                .filter(withdrawal -> withdrawal != null && trace.via().isEmpty())
                .map(Withdrawal::by)
                .max(Comparator.comparingLong(Stamp::sequence))
                .map(stamp -> stamp.author().actor())
                .orElse(null);
    }

    /** Null unless every claim that stands is confined to some other scope. */
    private static @Nullable String otherScope(Resolution.Trace trace) {
        List<RankedClaim> standing = trace.claims().stream()
                .filter(ranked -> ranked.claim().stands())
                .toList();
        return !standing.isEmpty() && standing.stream().allMatch(ranked -> ranked.loss() == Loss.OUT_OF_SCOPE)
                ? standing.get(0).claim().scope()
                : null;
    }

    private static String toolOf(LookupRequest request) {
        String tool = request.tool();
        return tool == null || tool.length() > MAX_TOOL_CHARS || tool.chars().anyMatch(Character::isISOControl)
                ? request.protocol()
                : tool;
    }
}
