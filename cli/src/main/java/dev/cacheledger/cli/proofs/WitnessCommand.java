package dev.cacheledger.cli.proofs;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.ProofClient;
import dev.cacheledger.trust.LogKey;
import dev.cacheledger.trust.MerkleTree;
import dev.cacheledger.trust.TreeHead;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Checks that the log has only grown. */
@Command(
        name = "witness",
        description = {
            "Check that the log has only grown since the checkpoints in a file, and save the new ones. Run it often, on another machine:",
            "  cacheledger witness --state ledger.witness --url https://cache.example.com",
            "A fork, a shorter log or another key exits 1, keeps the file as it was, and saves the evidence beside it."
        })
public final class WitnessCommand extends ClientCommand {
    private static final int MAX_PARTITIONS = 10_000;

    /** Two checkpoints that no proof joins, both signed, are proof of a fork to anyone who has the key. */
    private record Evidence(List<String> problems, WitnessState saved, WitnessState served) {}

    private record Output(
            String key,
            List<Long> sizes,
            List<String> problems,
            @Nullable String evidence) {}

    @Option(
            names = "--state",
            required = true,
            order = 1,
            paramLabel = "FILE",
            description = "Where the checkpoints are kept. The first run makes it.")
    private Path state = Path.of("");

    @Option(
            names = "--log-key",
            order = 2,
            paramLabel = "KEY",
            description = "The key that the log must have. Default: the one that the first run saw.")
    private @Nullable String expectedKey;

    @Override
    protected int run(LedgerClient client) throws IOException {
        ProofClient log = new ProofClient(client);
        Path file = terminal().folder().resolve(state);
        boolean first = Files.notExists(file);
        WitnessState known = first ? null : WitnessState.read(file);
        String pinned = expectedKey == null
                ? null
                : LogKey.parse("--log-key", expectedKey).toString();
        WitnessState served = fetch(log);
        WitnessState saved =
                requireNonNullElse(known, new WitnessState(requireNonNullElse(pinned, served.key()), List.of()));

        List<String> problems = served.key().equals(saved.key()) && (pinned == null || pinned.equals(served.key()))
                ? problemsOf(log, saved, served)
                : List.of("the log has another key, " + served.key()
                        + "; an import makes a new log, and so does a new topic");
        if (!problems.isEmpty()) {
            return alarm(file, new Evidence(problems, saved, served));
        }
        WitnessState.write(file, served);
        List<Long> sizes = sizesOf(served);
        long events = sizes.stream().mapToLong(Long::longValue).sum();
        long before = sizesOf(saved).stream().mapToLong(Long::longValue).sum();
        report(
                new Output(served.key(), sizes, List.of(), null),
                first
                        ? "Saved the first checkpoints, of " + Columns.count(events, "event") + ". The log's key is "
                                + served.key()
                        : "The log has only grown: from " + before + " to " + Columns.count(events, "event") + ".");
        return Exit.OK;
    }

    private static WitnessState fetch(ProofClient log) {
        return new WitnessState(
                log.key(),
                IntStream.range(0, MAX_PARTITIONS)
                        .mapToObj(log::checkpoint)
                        .takeWhile(Optional::isPresent)
                        .map(Optional::orElseThrow)
                        .toList());
    }

    /** A request that fails is thrown only if nothing worse was found, so a server cannot hide a fork behind one. */
    private static List<String> problemsOf(ProofClient log, WitnessState saved, WitnessState served) {
        List<String> problems = new ArrayList<>();
        LedgerException unchecked = null;
        for (int partition = 0;
                partition
                        < Math.max(
                                saved.checkpoints().size(), served.checkpoints().size());
                partition++) {
            String name = "partition " + partition + " ";
            try {
                problemOf(log, partition, saved, served).ifPresent(problem -> problems.add(name + problem));
            } catch (LedgerException e) {
                unchecked = e;
            }
        }
        if (problems.isEmpty() && unchecked != null) {
            throw unchecked;
        }
        return problems;
    }

    private static Optional<String> problemOf(ProofClient log, int partition, WitnessState saved, WitnessState served) {
        TreeHead now = served.head(partition)
                .filter(head -> head.origin().equals(served.logKey().originOf(partition)))
                .orElse(null);
        TreeHead then = saved.head(partition).orElse(null);
        if (now == null) {
            return Optional.of("has no checkpoint that the log's key has signed");
        } else if (then == null) {
            return Optional.empty();
        } else if (now.size() < then.size()) {
            return Optional.of("is shorter than it was: it had " + Columns.count(then.size(), "event") + ", and has "
                    + now.size());
        }
        try {
            return then.leadsTo(
                            now,
                            now.size() == then.size() ? List.of() : log.consistency(partition, then.size(), now.size()))
                    ? Optional.empty()
                    : Optional.of("has forked: its first " + Columns.count(then.size(), "event")
                            + " are not those that were signed before");
        } catch (LedgerException e) {
            // Half leaves room for what the log has grown since its checkpoint.
            if (e.status() != 410 || now.size() - then.size() >= MerkleTree.KEPT_LEAVES / 2) {
                throw e;
            }
            return Optional.of("withholds a proof that is too recent to have been forgotten");
        }
    }

    /** The first evidence is the best, so later runs leave it alone. */
    private int alarm(Path file, Evidence evidence) throws IOException {
        Path kept = file.resolveSibling(file.getFileName() + ".evidence");
        if (Files.notExists(kept)) {
            WitnessState.write(kept, evidence);
        }
        evidence.problems.forEach(terminal()::warn);
        report(
                new Output(evidence.served.key(), List.of(), evidence.problems, kept.toString()),
                "The log is not the one that was witnessed. The evidence is in " + kept);
        return Exit.NO;
    }

    private static List<Long> sizesOf(WitnessState state) {
        return IntStream.range(0, state.checkpoints().size())
                .mapToObj(partition -> state.head(partition).orElseThrow().size())
                .toList();
    }
}
