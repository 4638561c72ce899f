package dev.cacheledger.cli.audit;

import dev.cacheledger.api.Verified;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Progress;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import java.util.List;
import picocli.CommandLine.Command;

/** Asks the server to check its state against the log, and its blobs against their digests. */
@Command(
        name = "verify",
        description =
                "Fold the log afresh, compare that with the live state, and check the Merkle tree, the archive and every blob. Any difference exits 1.")
public final class VerifyCommand extends ClientCommand {
    @Override
    protected int run(LedgerClient client) {
        Verified result;
        try (Progress progress = new Progress(terminal())) {
            result = new AuditClient(client)
                    .verify(line -> progress.show(line.events() + line.blobs(), line.total(), line.stage()));
        }
        String checked = Columns.count(result.events(), "event") + " and " + Columns.count(result.blobs(), "blob");
        if (!json) {
            result.differences().forEach(terminal()::say);
        }
        report(
                result,
                result.differing() == 0
                        ? "Verified " + checked + ". State digest: " + result.digest()
                        : "Found " + Columns.count(result.differing(), "difference") + " in " + checked + ". "
                                + remedy(result.differences()));
        if (!json && result.differing() == 0 && result.contentDigest() != null) {
            terminal().say("Content digest: " + result.contentDigest());
        }
        return result.differing() == 0 ? Exit.OK : Exit.NO;
    }

    private static String remedy(List<String> differences) {
        if (differences.stream()
                .anyMatch(difference -> difference.contains("the archive") || difference.contains("Merkle"))) {
            return "What differs from the Merkle tree has been damaged or edited; keep it as evidence, and restore it from a backup.";
        }
        return differences.stream().allMatch(difference -> difference.contains("snapshot"))
                ? "A node that has `history.keep` or --max-disk now replaces the snapshot."
                : "`cacheledger rebuild` mends the state.";
    }
}
