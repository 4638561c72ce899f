package dev.cacheledger.operations;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.Act;
import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.RedirectView;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Loss;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Shortcode;
import dev.cacheledger.rules.Approval;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.RankedClaim;
import dev.cacheledger.rules.Resolution;
import dev.cacheledger.rules.Stamp;
import dev.cacheledger.rules.StoredRedirect;
import dev.cacheledger.rules.Withdrawal;
import io.vertx.core.Future;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Looks keys up and turns what it finds into documents. */
record EntryViews(Ledger ledger) {
    private static final int AT_ONCE = 64;
    private static final long MAX_VALUES_BYTES = 8 * 1024 * 1024;

    private record Found(
            @Nullable Key key,
            Resolution resolution,
            @Nullable Bytes value) {}

    Future<List<EntryView>> describe(Permit.Read permit, List<? extends KeyRef> keys, LookupOptions options) {
        return describeEach(
                permit,
                keys,
                options,
                (ref, request) -> ledger.inspect(request).map(found -> new Found(keyOf(ref, found), found, null)));
    }

    /** Also serves the small values, which makes each lookup a decision in the access trail. */
    Future<List<EntryView>> describeWithValues(Permit.Read permit, List<KeyRef> keys, LookupOptions options) {
        AtomicLong bytesLeft = new AtomicLong(MAX_VALUES_BYTES);
        return describeEach(
                permit,
                keys,
                options,
                (ref, request) -> ledger.serve(request, ValueFilter.ANY).compose(result -> {
                    Resolution found = result.resolution();
                    if (result instanceof Served served
                            && served.content().size() <= Limits.INLINE_BYTES
                            && bytesLeft.addAndGet(-served.content().size()) >= 0) {
                        return ledger.blobs()
                                .read(served, Limits.INLINE_BYTES)
                                .map(bytes -> new Found(keyOf(ref, found), found, Bytes.of(bytes)));
                    }
                    result.served().ifPresent(Served::close);
                    return succeededFuture(new Found(keyOf(ref, found), found, null));
                }));
    }

    private Future<List<EntryView>> describeEach(
            Permit.Read permit,
            List<? extends KeyRef> keys,
            LookupOptions options,
            BiFunction<KeyRef, LookupRequest, Future<Found>> find) {
        Namespace namespace = permit.namespace();
        Function<KeyId, LookupRequest> lookup = options.requests(permit, ledger.settings(namespace));
        Catalog catalog = ledger.catalog();
        return catalog.requireKept(options.at())
                .compose(kept -> Futures.each(
                        keys,
                        AT_ONCE,
                        ref -> catalog.idOf(namespace, ref)
                                .compose(id -> find.apply(ref, lookup.apply(id).about(ref)))))
                .compose(found -> catalog.shortcodes(
                                namespace,
                                found.stream()
                                        .map(Found::key)
                                        .filter(Objects::nonNull)
                                        .toList())
                        .map(codes -> found.stream()
                                .map(one -> view(
                                        one, codes.get(one.resolution.trace().id())))
                                .toList()));
    }

    private static @Nullable Key keyOf(KeyRef ref, Resolution resolution) {
        Entry entry = resolution.trace().entry();
        return entry != null ? entry.key() : ref instanceof Key key ? key : null;
    }

    private static EntryView view(Found found, @Nullable Shortcode shortcode) {
        Resolution resolution = found.resolution;
        Resolution.Trace trace = resolution.trace();
        RankedClaim winner = resolution instanceof Resolution.Found hit ? hit.winner() : null;
        StoredRedirect redirect = trace.redirect();
        return new EntryView(
                trace.id(),
                shortcode == null ? null : shortcode.toString(),
                found.key == null ? null : found.key.parts(),
                resolution.status(),
                resolution.missReason().orElse(null),
                winner != null && winner.alert(),
                trace.via(),
                winner == null ? null : view(winner),
                trace.claims().stream().map(EntryViews::view).toList(),
                redirect == null ? null : view(redirect),
                found.value);
    }

    private static ClaimView view(RankedClaim candidate) {
        Claim claim = candidate.claim();
        Approval approval = claim.approval();
        return new ClaimView(
                claim.digest(),
                claim.size(),
                claim.writer(),
                claim.stamp().author().run(),
                claim.scope(),
                claim.stamp().author().labels().values(),
                claim.stamp().author().labels().verified(),
                claim.attributes(),
                claim.createdAt(),
                claim.latest().expiresAt(),
                claim.latest().verdict(),
                candidate.reviewed(),
                candidate.alert(),
                claim.promotedAt() > 0,
                candidate.loss(),
                approval == null ? null : act(approval.by(), approval.note()),
                act(claim.withdrawal()),
                // A shadir signature holds the value itself.
                claim.stands() && candidate.loss() != Loss.OUT_OF_SCOPE
                        ? claim.latest().signatures()
                        : List.of());
    }

    private static RedirectView view(StoredRedirect redirect) {
        Stamp stamp = redirect.stamp();
        return new RedirectView(
                redirect.target().id(),
                redirect.target().parts(),
                stamp.author().actor(),
                stamp.time(),
                act(redirect.withdrawal()));
    }

    private static @Nullable Act act(@Nullable Withdrawal withdrawal) {
        return withdrawal == null ? null : act(withdrawal.by(), withdrawal.reason());
    }

    private static Act act(Stamp by, @Nullable String note) {
        return new Act(by.author().actor(), by.time(), note);
    }
}
