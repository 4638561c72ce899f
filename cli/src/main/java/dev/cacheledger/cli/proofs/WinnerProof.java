package dev.cacheledger.cli.proofs;

import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.InclusionProof;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ProofClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.trust.Leaf;
import dev.cacheledger.trust.LogKey;
import dev.cacheledger.trust.MerkleTree;
import dev.cacheledger.trust.TreeHead;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The result of checking a winner's proof.
 *
 * @param problem null if it holds
 * @param witnessed whether its checkpoint was also found to follow the witness's
 */
public record WinnerProof(@Nullable String problem, String key, boolean witnessed, InclusionProof evidence) {
    /** Without a witness's state, the key is whichever the server gives. */
    public static WinnerProof check(
            LedgerClient client,
            EntryView entry,
            ClaimView winner,
            ReadOptions options,
            @Nullable WitnessState witness) {
        ProofClient log = new ProofClient(client);
        LogKey key = witness != null ? witness.logKey() : LogKey.parse("the server's key", log.key());
        InclusionProof proof = log.inclusion(entry.id(), options);
        byte[] leaf = proof.leaf().toArray();
        TreeHead head = key.open(proof.checkpoint())
                .filter(signed -> signed.origin().equals(key.originOf(proof.partition())))
                .orElse(null);
        Map<String, Object> claimed = Map.of(
                "type",
                "insert",
                "namespace",
                client.namespace(),
                "id",
                entry.via().isEmpty() ? entry.id() : entry.via().get(entry.via().size() - 1),
                "digest",
                winner.digest(),
                "actor",
                winner.writer());
        String problem = null;
        if (head == null) {
            problem = "the checkpoint is not signed by the log's key";
        } else if (!MerkleTree.includes(
                head.size(), head.root(), proof.index(), MerkleTree.hashOfLeaf(leaf), proof.proof())) {
            problem = "the leaf is not in the checkpoint's tree";
        } else if (!claimed.entrySet().stream().allMatch(line -> Leaf.says(leaf, line.getKey(), line.getValue()))) {
            problem = "the leaf is not this winner's insert";
        } else if (witness != null
                && witness.head(proof.partition())
                        .filter(seen -> seen.size() <= head.size()
                                && seen.leadsTo(head, log.consistency(proof.partition(), seen.size(), head.size())))
                        .isEmpty()) {
            problem = "the checkpoint does not follow the one that was witnessed";
        }
        return new WinnerProof(problem, key.toString(), witness != null, proof);
    }

    public String sentence() {
        return problem != null
                ? "Not proven: " + problem + "."
                : "Proven: its insert is event " + (evidence.index() + 1) + " of partition " + evidence.partition()
                        + (witnessed
                                ? ", in the log that was witnessed."
                                : ", under the key that the server gave, " + key
                                        + ". --witness checks against a key and checkpoints of your own.");
    }
}
