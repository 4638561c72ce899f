package dev.cacheledger.cli.proofs;

import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.InclusionProof;
import dev.cacheledger.cli.common.KeyOptions;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ProofClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.trust.Leaf;
import dev.cacheledger.trust.LogKey;
import dev.cacheledger.trust.MerkleTree;
import dev.cacheledger.trust.TreeHead;
import org.jspecify.annotations.Nullable;

/**
 * The result of checking a winner's proof.
 *
 * @param problem null if it holds
 * @param witnessed whether its checkpoint was also found to follow the witness's
 * @param redirected whether the insert is under another key, to which the server says that this one leads
 */
public record WinnerProof(
        @Nullable String problem, String key, boolean witnessed, boolean redirected, InclusionProof evidence) {
    /** Without a witness's state, the key is whichever the server gives. */
    public static WinnerProof check(
            LedgerClient client,
            KeyRef asked,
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
        String problem = null;
        if (head == null) {
            problem = "the checkpoint is not signed by the log's key";
        } else if (!MerkleTree.includes(
                head.size(), head.root(), proof.index(), MerkleTree.hashOfLeaf(leaf), proof.proof())) {
            problem = "the leaf is not in the checkpoint's tree";
        } else if (!KeyOptions.names(asked, entry.id()) || !isInsertOf(leaf, entry, winner)) {
            problem = "the leaf is not this winner's insert";
        } else if (witness != null
                && witness.head(proof.partition())
                        .filter(seen -> seen.size() <= head.size()
                                && seen.leadsTo(head, log.consistency(proof.partition(), seen.size(), head.size())))
                        .isEmpty()) {
            problem = "the checkpoint does not follow the one that was witnessed";
        }
        return new WinnerProof(
                problem, key.toString(), witness != null, !entry.via().isEmpty(), proof);
    }

    /** An id is a hash of the namespace too. */
    private static boolean isInsertOf(byte[] leaf, EntryView entry, ClaimView winner) {
        return Leaf.says(leaf, "type", "insert")
                && Leaf.says(
                        leaf,
                        "id",
                        entry.via().isEmpty()
                                ? entry.id()
                                : entry.via().get(entry.via().size() - 1))
                && Leaf.says(leaf, "digest", winner.digest())
                && Leaf.says(leaf, "actor", winner.writer())
                && Leaf.says(leaf, "run", winner.run())
                && Leaf.says(leaf, "scope", winner.scope())
                && winner.labels().entrySet().stream()
                        .allMatch(label -> Leaf.says(leaf, "label." + label.getKey(), label.getValue()))
                && winner.verified().stream().allMatch(name -> Leaf.says(leaf, "verified", name));
    }

    public String sentence() {
        return problem != null
                ? "Not proven: " + problem + "."
                : "Proven: its insert is event " + (evidence.index() + 1) + " of partition " + evidence.partition()
                        + (witnessed
                                ? ", in the log that was witnessed."
                                : ", under the key that the server gave, " + key
                                        + ". --witness checks against a key and checkpoints of your own.")
                        + (redirected ? " It is under another key, and the redirect to that is not proven." : "");
    }
}
