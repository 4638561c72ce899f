package dev.cacheledger.proofs;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cacheledger.api.ConsistencyProof;
import dev.cacheledger.api.InclusionProof;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Key;
import dev.cacheledger.query.ProveConsistency;
import dev.cacheledger.query.ProveInclusion;
import dev.cacheledger.query.ReadTreeHead;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.trust.LogKey;
import dev.cacheledger.trust.LogSigner;
import dev.cacheledger.trust.TreeHead;
import io.vertx.core.Future;

/**
 * Signs what the partitions have folded, and shows that it only grows. The fold takes only records that are durable in the log,
 * and is the same on every node, so no two trees of one size are ever signed. Anyone may ask: a head reveals only a count.
 */
public final class Checkpoints {
    private final StateReader state;
    private final Blobs workers;
    private final LogSigner signer;
    /** Signing takes about a millisecond, and many may ask for the same head. */
    private final Cache<TreeHead, String> signed =
            Caffeine.newBuilder().maximumSize(1000).build();

    public Checkpoints(StateReader state, Blobs workers, LogSigner signer) {
        this.state = state;
        this.workers = workers;
        this.signer = signer;
    }

    public LogKey key() {
        return signer.key();
    }

    /** It covers every write that was acknowledged before the call. */
    public Future<String> latest(int partition) {
        return head(partition).compose(this::sign);
    }

    public Future<ConsistencyProof> consistency(int partition, long from, long to) {
        return head(partition)
                .compose(head -> {
                    if (from > to || to > head.size()) {
                        throw new BadInput("to", "must be from " + from + " to the log's size, " + head.size());
                    }
                    return state.ask(partition, new ProveConsistency(from, to));
                })
                .map(
                        proof -> new ConsistencyProof(
                                proof.orElseThrow(
                                        () -> new Refusal(
                                                Refusal.Kind.FORGOTTEN,
                                                "the hashes around size " + from
                                                        + " have been forgotten, since they are behind the horizon and over a million events old"))));
    }

    /** For the insert that made a claim. */
    public Future<InclusionProof> inclusion(Key key, Claim claim) {
        int partition = state.partitionOf(key.id());
        return state.ask(
                        partition,
                        new ProveInclusion(key().originOf(partition), key.namespace(), key.id(), claim.sequence()))
                .map(found -> found.orElseThrow(
                        () -> new Refusal(Refusal.Kind.FORGOTTEN, "the winner's insert has been forgotten")))
                .compose(included -> sign(included.head())
                        .map(checkpoint -> new InclusionProof(
                                partition, claim.sequence() - 1, included.leaf(), included.proof(), checkpoint)));
    }

    private Future<TreeHead> head(int partition) {
        if (partition >= state.partitions().count()) {
            throw new Refusal(Refusal.Kind.UNKNOWN_PARTITION, "there is no partition " + partition);
        }
        return state.ask(partition, new ReadTreeHead(key().originOf(partition)));
    }

    private Future<String> sign(TreeHead head) {
        return workers.blocking(() -> signed.get(head, signer::sign));
    }
}
