package dev.cacheledger.protocol.v1;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.api.Act;
import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.RedirectView;
import dev.cacheledger.event.Content;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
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
final class Describer {
    private static final int AT_ONCE = 64;
    private static final long MAX_VALUES_BYTES = 8 * 1024 * 1024;

    private record Found(
            @Nullable Key key,
            Resolution resolution,
            @Nullable Bytes value) {}

    private final Ledger ledger;
    private final Catalog catalog;

    Describer(Ledger ledger, Catalog catalog) {
        this.ledger = ledger;
        this.catalog = catalog;
    }

    /** As the caller would see them with no options. */
    Future<List<EntryView>> describe(Call call, List<Entry> entries) {
        Namespace namespace = call.namespace();
        return describe(
                namespace,
                entries.stream().<KeyRef>map(Entry::key).toList(),
                Asked.lookup(call, new QueryParameters(null), ledger.settings(namespace)));
    }

    Future<List<EntryView>> describe(Namespace namespace, List<KeyRef> keys, Function<KeyId, LookupRequest> lookup) {
        return describeEach(
                namespace,
                keys,
                lookup,
                (ref, question) -> ledger.inspect(question).map(found -> new Found(keyOf(ref, found), found, null)));
    }

    /** Also serves the small values, which makes each lookup a decision on the record. */
    Future<List<EntryView>> describeWithValues(
            Namespace namespace, List<KeyRef> keys, Function<KeyId, LookupRequest> lookup) {
        AtomicLong room = new AtomicLong(MAX_VALUES_BYTES);
        return describeEach(
                namespace,
                keys,
                lookup,
                (ref, question) -> ledger.serve(question).compose(served -> {
                    Resolution found = served.resolution();
                    Content content = served.content();
                    if (content == null
                            || content.size() > Limits.INLINE_BYTES
                            || room.addAndGet(-content.size()) < 0) {
                        served.close();
                        return succeededFuture(new Found(keyOf(ref, found), found, null));
                    }
                    return ledger.blobs()
                            .read(served, Limits.INLINE_BYTES)
                            .map(bytes -> new Found(keyOf(ref, found), found, Bytes.of(bytes)));
                }));
    }

    private Future<List<EntryView>> describeEach(
            Namespace namespace,
            List<KeyRef> keys,
            Function<KeyId, LookupRequest> lookup,
            BiFunction<KeyRef, LookupRequest, Future<Found>> find) {
        return Futures.each(
                        keys,
                        AT_ONCE,
                        ref -> catalog.idOf(namespace, ref)
                                .compose(id -> find.apply(ref, lookup.apply(id).about(ref))))
                .compose(found -> catalog.shortcodes(
                                namespace,
                                found.stream()
                                        .map(Found::key)
                                        .filter(Objects::nonNull)
                                        .toList())
                        .map(codes -> found.stream()
                                .map(one -> view(one, codes.get(one.resolution.id())))
                                .toList()));
    }

    private static @Nullable Key keyOf(KeyRef ref, Resolution resolution) {
        Entry entry = resolution.entry();
        return entry != null ? entry.key() : ref instanceof Key key ? key : null;
    }

    private static EntryView view(Found found, @Nullable Shortcode shortcode) {
        Resolution resolution = found.resolution;
        RankedClaim winner = resolution.winner();
        StoredRedirect redirect = resolution.redirect();
        return new EntryView(
                resolution.id(),
                shortcode == null ? null : shortcode.toString(),
                found.key == null ? null : found.key.parts(),
                resolution.status(),
                resolution.reason(),
                winner != null && winner.alert(),
                resolution.via(),
                winner == null ? null : view(winner),
                resolution.claims().stream().map(Describer::view).toList(),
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
