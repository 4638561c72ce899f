package dev.cacheledger.cli.command;

import dev.cacheledger.api.Written;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.KeyOptions;
import dev.cacheledger.cli.common.Pairs;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.event.Expect;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Verdict;
import dev.cacheledger.model.Words;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Inserts a value. */
@Command(
        name = "put",
        description = "Claim that a key has a value, read from a file or from standard input.",
        customSynopsis = {
            "cacheledger put [OPTIONS] KEY [FILE]",
            "       cacheledger put [OPTIONS] --part NAME=VALUE... [FILE]"
        })
public final class PutCommand extends ClientCommand {
    @Parameters(arity = "0..2", hidden = true)
    private List<String> arguments = new ArrayList<>();

    @Mixin
    private KeyOptions key;

    @Option(names = "--value", order = 10, paramLabel = "TEXT", description = "The value itself.")
    private @Nullable String value;

    @Option(
            names = "--attr",
            order = 11,
            paramLabel = "NAME=VALUE",
            description = "An attribute of the claim, such as arch=arm64.")
    private List<String> attributes = new ArrayList<>();

    @Option(
            names = "--label",
            order = 11,
            paramLabel = "NAME=VALUE",
            description = "A label to find or withdraw the claim by, such as commit=9fceb02.")
    private List<String> labels = new ArrayList<>();

    @Option(
            names = "--ttl",
            order = 12,
            paramLabel = "DURATION",
            description = "How long the claim lives, like 90s or 7d.")
    private @Nullable Duration ttl;

    @Option(names = "--mode", order = 13, paramLabel = "MODE", description = "keep-first, or replace.")
    private @Nullable Mode mode;

    @Option(
            names = "--verdict",
            order = 14,
            paramLabel = "VERDICT",
            description = "pass, or investigate, which raises an alert until it is reviewed.")
    private @Nullable Verdict verdict;

    @Option(
            names = "--expect",
            order = 15,
            paramLabel = "DIGEST",
            description = "Refuse, and exit 1, unless this digest is being served; or `none`.")
    private @Nullable Expect expect;

    @Mixin
    private SigningOptions signing;

    @Override
    protected int run(LedgerClient client) throws IOException {
        Deque<String> rest = new ArrayDeque<>(arguments);
        KeyRef ref = key.given() || rest.isEmpty() ? key.resolve(client, null) : client.key(rest.remove());
        if (rest.size() > (value == null ? 1 : 0)) {
            throw new BadInput("value", "give it in one way: as a file, with --value, or on standard input");
        }
        PutOptions options = PutOptions.DEFAULT
                .withAttributes(Pairs.parse("--attr", attributes))
                .withLabels(Pairs.parse("--label", labels))
                .withTtl(ttl)
                .withMode(mode)
                .withVerdict(verdict)
                .withExpect(expect)
                .withSigner(signing.signer());
        Written written;
        try (ValueFile source = ValueFile.of(terminal(), value, rest.poll())) {
            written = client.put(ref, source.file(), options);
        }
        report(
                written,
                Words.of(written.outcome()) + "  " + Columns.show(written.digest()) + meaning(written.outcome()));
        return written.outcome().refusesInsert() ? Exit.NO : Exit.OK;
    }

    private static String meaning(Outcome outcome) {
        return switch (outcome) {
            case CONFLICT -> "  (kept, but another value came first and is served)";
            case CONFIRMED -> "  (another writer has claimed the same value)";
            case DUPLICATE -> "  (you had claimed this value; its expiry is renewed)";
            case MISMATCH -> "  (refused: the value being served is not the one expected)";
            default -> "";
        };
    }
}
