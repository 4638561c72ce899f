package dev.cacheledger.protocol.v1;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.KeyRequest;
import dev.cacheledger.api.RedirectRequest;
import dev.cacheledger.api.ReviewRequest;
import dev.cacheledger.api.SignRequest;
import dev.cacheledger.api.Written;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Sign;
import dev.cacheledger.event.Signature;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.EventIdReused;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.RankedClaim;
import dev.cacheledger.rules.ReadCriteria;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reviews, signatures and redirects: the ways to steer what a key serves without writing a value. */
final class CurationRoutes {
    private final Ledger ledger;
    private final Catalog catalog;

    CurationRoutes(Ledger ledger, Catalog catalog) {
        this.ledger = ledger;
        this.catalog = catalog;
    }

    List<Route> routes() {
        return List.of(
                Route.post(Asked.BASE + "/reviews", this::review),
                Route.post(Asked.BASE + "/signatures", this::sign),
                Route.post(Asked.BASE + "/redirects", this::redirect));
    }

    private Future<Reply> review(Call call) {
        call.query().done();
        return call.json(ReviewRequest.class)
                .compose(request -> catalog.idOf(call.namespace(), Asked.required("id", request.id()))
                        .compose(id -> valueToReview(call, id, request.digest())
                                .compose(digest -> review(call, id, digest, request))
                                .recover(failure -> repeatFirstReview(call, request, failure))));
    }

    private Future<Reply> review(Call call, KeyId id, Optional<Digest> digest, ReviewRequest request) {
        if (digest.isEmpty()) {
            return succeededFuture(Reply.json(new Written(id, Outcome.UNKNOWN, null, null, null)));
        }
        return ledger.write(
                        call.event(new Reviewed(call.namespace(), id, digest.get(), request.revoke(), request.note())))
                .map(receipt -> Reply.json(new Written(id, receipt.outcome(), digest.get(), null, receipt.time())));
    }

    /** A review that names no value can change the winner, so its retry is about the value that the first try chose. */
    private Future<Reply> repeatFirstReview(Call call, ReviewRequest request, Throwable failure) {
        return request.digest() == null
                        && failure instanceof EventIdReused reused
                        && reused.first().orElse(null) instanceof Reviewed first
                ? review(call, first.id(), Optional.of(first.digest()), request)
                : failedFuture(failure);
    }

    /** The value named; else the best of the key's own, never one behind a redirect; else the only one there is. */
    private Future<Optional<Digest>> valueToReview(Call call, KeyId id, @Nullable Digest named) {
        if (named != null) {
            return succeededFuture(Optional.of(named));
        }
        ReadCriteria reader = ReadCriteria.plain(call.author().scope(), Instant.now());
        return ledger.inspect(
                        new LookupRequest(call.namespace(), id, call.author(), Asked.PROTOCOL, reader, false, true))
                .map(found -> {
                    List<Digest> standing = found.claims().stream()
                            .map(RankedClaim::claim)
                            .filter(Claim::stands)
                            .map(Claim::digest)
                            .distinct()
                            .toList();
                    if (found.winner() != null && !found.via().isEmpty()) {
                        return Optional.<Digest>empty();
                    } else if (standing.size() > 1 && !found.claims().get(0).eligible()) {
                        throw new BadInput(
                                "digest", "is needed, since the key has no winner and several values: " + standing);
                    }
                    return standing.stream().findFirst();
                });
    }

    private Future<Reply> sign(Call call) {
        call.query().done();
        return call.json(SignRequest.class)
                .compose(request -> catalog.idOf(call.namespace(), Asked.required("id", request.id()))
                        .map(id -> new Sign(
                                call.namespace(),
                                id,
                                Asked.required("digest", request.digest()),
                                requireNonNullElse(request.attributes(), Map.of()),
                                new Signature(
                                        null, request.expiresAt(), Asked.required("signature", request.signature())))))
                .compose(sign -> ledger.write(call.event(sign))
                        .map(receipt -> Reply.json(
                                new Written(sign.id(), receipt.outcome(), sign.digest(), null, receipt.time()))));
    }

    private Future<Reply> redirect(Call call) {
        call.caller()
                .require(call.namespace(), ledger.settings(call.namespace()).roleToDisplace());
        call.query().done();
        return call.json(RedirectRequest.class)
                .compose(request ->
                        Futures.all(List.of(key(call, "from", request.from()), key(call, "to", request.to()))))
                .compose(keys -> catalog.flatten(new Redirect(keys.get(0), keys.get(1)), call.author()))
                .compose(flat -> ledger.write(call.event(flat))
                        .map(receipt -> Reply.json(new Written(
                                flat.id(), receipt.outcome(), null, flat.to().id(), receipt.time()))));
    }

    private Future<Key> key(Call call, String field, @Nullable KeyRequest key) {
        return catalog.keyOf(call.namespace(), Asked.required(field, key).in(call.namespace(), field));
    }
}
