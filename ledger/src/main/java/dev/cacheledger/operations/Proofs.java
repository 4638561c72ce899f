package dev.cacheledger.operations;

import static io.vertx.core.Future.failedFuture;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.InclusionProof;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.proofs.Checkpoints;
import dev.cacheledger.rules.Resolution;
import io.vertx.core.Future;
import java.util.function.Function;

/** Proofs about entries. */
public record Proofs(Ledger ledger, Checkpoints checkpoints) {
    /** For the insert of the claim that this lookup would be served. */
    public Future<InclusionProof> ofWinner(Permit.Read permit, KeyRef key, LookupOptions options) {
        Function<KeyId, LookupRequest> lookup = options.requests(permit, ledger.settings(permit.namespace()));
        return ledger.catalog()
                .requireKept(options.at())
                .compose(kept -> ledger.catalog().idOf(permit.namespace(), key))
                .compose(id -> ledger.inspect(lookup.apply(id)))
                .compose(resolution -> resolution instanceof Resolution.Found found
                        ? checkpoints.inclusion(
                                found.source().key(), found.winner().claim())
                        : failedFuture(new Refusal(
                                Refusal.Kind.UNKNOWN_KEY, "the key has no winner, so there is nothing to prove")));
    }
}
