package dev.cacheledger.operations;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.KeyRequest;
import dev.cacheledger.api.RedirectRequest;
import dev.cacheledger.api.ReviewRequest;
import dev.cacheledger.api.SignRequest;
import dev.cacheledger.api.Written;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Sign;
import dev.cacheledger.event.Signature;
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
import dev.cacheledger.rules.Resolution;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reviews, signatures and redirects: the ways to steer what a key serves without writing a value. */
public record Curation(Ledger ledger) {
    public Future<Written> review(Permit.Review permit, ReviewRequest request) {
        return ledger.catalog()
                .idOf(permit.namespace(), BadInput.ifMissing("id", request.id()))
                .compose(id -> valueToReview(permit, id, request.digest())
                        .compose(digest -> digest.isEmpty()
                                ? succeededFuture(new Written(id, Outcome.UNKNOWN, null, null, null))
                                : review(permit, id, digest.get(), request)))
                // A review that names no value can change the winner, so its retry is about the first try's value.
                .recover(failure -> request.digest() == null
                                && failure instanceof EventIdReused reused
                                && reused.first().orElse(null) instanceof Reviewed first
                        ? review(permit, first.id(), first.digest(), request)
                        : failedFuture(failure));
    }

    public Future<Written> sign(Permit.Write permit, SignRequest request) {
        return ledger.catalog()
                .idOf(permit.namespace(), BadInput.ifMissing("id", request.id()))
                .map(id -> new Sign(
                        permit.namespace(),
                        id,
                        BadInput.ifMissing("digest", request.digest()),
                        requireNonNullElse(request.attributes(), Map.of()),
                        new Signature(null, request.expiresAt(), BadInput.ifMissing("signature", request.signature()))))
                .compose(sign -> ledger.write(permit.event(sign))
                        .map(receipt ->
                                new Written(sign.id(), receipt.outcome(), sign.digest(), null, receipt.time())));
    }

    public Future<Written> redirect(Permit.Write permit, RedirectRequest request) {
        permit.require(ledger.settings(permit.namespace()).roleToDisplace());
        return Futures.all(List.of(key(permit, "from", request.from()), key(permit, "to", request.to())))
                .compose(keys -> ledger.catalog().flatten(new Redirect(keys.get(0), keys.get(1)), permit.author()))
                .compose(flat -> ledger.write(permit.event(flat))
                        .map(receipt -> new Written(
                                flat.id(), receipt.outcome(), null, flat.to().id(), receipt.time())));
    }

    private Future<Written> review(Permit.Review permit, KeyId id, Digest digest, ReviewRequest request) {
        return ledger.write(
                        permit.event(new Reviewed(permit.namespace(), id, digest, request.revoke(), request.note())))
                .map(receipt -> new Written(id, receipt.outcome(), digest, null, receipt.time()));
    }

    /** The value named; else the best of the key's own, never one behind a redirect; else the only one there is. */
    private Future<Optional<Digest>> valueToReview(Permit.Review permit, KeyId id, @Nullable Digest named) {
        if (named != null) {
            return succeededFuture(Optional.of(named));
        }
        ReadCriteria criteria = ReadCriteria.plain(permit.author().scope(), Instant.now());
        return ledger.inspect(
                        LookupRequest.of(permit.namespace(), id, permit.author(), LookupOptions.PROTOCOL, criteria))
                .map(found -> {
                    List<RankedClaim> claims = found.trace().claims();
                    List<Digest> standing = claims.stream()
                            .map(RankedClaim::claim)
                            .filter(Claim::stands)
                            .map(Claim::digest)
                            .distinct()
                            .toList();
                    if (found instanceof Resolution.Found
                            && !found.trace().via().isEmpty()) {
                        return Optional.<Digest>empty();
                    } else if (standing.size() > 1 && !claims.get(0).eligible()) {
                        throw new BadInput(
                                "digest", "is needed, since the key has no winner and several values: " + standing);
                    }
                    return standing.stream().findFirst();
                });
    }

    private Future<Key> key(Permit.Write permit, String field, @Nullable KeyRequest key) {
        return ledger.catalog()
                .keyOf(permit.namespace(), BadInput.ifMissing(field, key).in(permit.namespace(), field));
    }
}
