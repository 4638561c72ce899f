package dev.cacheledger.cli.audit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.Json;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Draft;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.NamespaceHint;
import dev.cacheledger.cli.common.Progress;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.Download;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.BlobNames;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Loss;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Writes a namespace's winners to a folder. Every file is named by a hash, so no key's text becomes a path. */
@Command(
        name = "restore",
        description =
                "Write a namespace's winners to a plain folder, with an index. For Bazel's entries, the folder is a --disk_cache.")
public final class RestoreCommand extends ClientCommand {
    private record Line(
            KeyId id,
            @Nullable Map<String, String> parts,
            Map<String, String> attributes,
            Digest digest,
            String path) {}

    private record Output(long values) {}

    @Option(names = "--to", order = 1, required = true, paramLabel = "DIR", description = "A new or empty folder.")
    private Path folder = Path.of("");

    @Option(names = "--at", order = 2, paramLabel = "TIME", description = "The winners as they stood then.")
    private @Nullable Instant at;

    @Override
    protected int run(LedgerClient client) throws IOException {
        try (Stream<Path> present = Files.list(Files.createDirectories(folder))) {
            if (present.findAny().isPresent()) {
                throw new BadInput("--to", folder + " is not empty");
            }
        }
        ReadOptions then = ReadOptions.DEFAULT.withAt(at);
        long values = 0;
        try (Draft index = Draft.of(folder.resolve("index.jsonl"));
                Progress progress = new Progress(terminal())) {
            for (Iterator<EntryView> entries = new AuditClient(client)
                            .entries(Selector.ANY, null, then)
                            .iterator();
                    entries.hasNext(); ) {
                EntryView entry = entries.next();
                for (Map<String, String> attributes : variants(entry)) {
                    Line line = restore(client, entry, attributes, then.withAttributes(attributes));
                    if (line != null) {
                        index.out().write((new String(Json.write(line), UTF_8) + "\n").getBytes(UTF_8));
                        values++;
                    }
                }
                // Entries come in the order of their ids, which are spread evenly.
                progress.show(Integer.parseInt(entry.id().hex(), 0, 4, 16) / 65_536.0, Columns.count(values, "value"));
            }
            index.finish();
        }
        report(new Output(values), "Restored " + Columns.count(values, "value") + " to " + folder + ".");
        if (values == 0) {
            terminal()
                    .warn("Nothing matched: the namespace " + client.namespace()
                            + (at == null ? " has no winners." : " had no winners at " + Columns.show(at) + ".")
                            + NamespaceHint.standing(client, null, Selector.ANY).hint("There are claims in"));
        }
        return Exit.OK;
    }

    /** Each set of attributes has its own winner. */
    private static List<Map<String, String>> variants(EntryView entry) {
        return Stream.concat(
                        Stream.ofNullable(entry.winner()),
                        entry.claims().stream().filter(claim -> claim.lost() == Loss.OUTRANKED))
                .map(ClaimView::attributes)
                .distinct()
                .toList();
    }

    private @Nullable Line restore(
            LedgerClient client, EntryView entry, Map<String, String> attributes, ReadOptions options)
            throws IOException {
        Map<String, String> parts = requireNonNullElse(entry.parts(), Map.of());
        String action = "bazel".equals(parts.get("tool")) ? parts.getOrDefault("key", "") : "";
        boolean bazel = action.matches("[0-9a-f]{32,128}");
        if (bazel && !restoreBlobs(new AuditClient(client), entry.id(), options)) {
            return null;
        }
        try (Download download = client.download(entry.id(), options)) {
            if (!download.served()) {
                return null;
            }
            String path = bazel
                    ? sharded("ac", action)
                    : sharded("values", download.digest().hex());
            try (Draft draft = draftOf(path)) {
                download.writeTo(draft.out());
                draft.finish();
            }
            return new Line(entry.id(), parts, attributes, download.digest(), path);
        }
    }

    private boolean restoreBlobs(AuditClient audit, KeyId id, ReadOptions options) throws IOException {
        for (Digest digest : audit.needs(id, options)) {
            String path = sharded("cas", digest.hex());
            if (!Files.exists(folder.resolve(path))) {
                try (Draft draft = draftOf(path)) {
                    if (!audit.downloadBlob(digest, draft.file())
                            || !BlobNames.matches(digest, () -> Files.newInputStream(draft.file()))) {
                        return false;
                    }
                    draft.finish();
                }
            }
        }
        return true;
    }

    private Draft draftOf(String path) throws IOException {
        Files.createDirectories(requireNonNull(folder.resolve(path).getParent()));
        return Draft.of(folder.resolve(path));
    }

    private static String sharded(String kind, String hash) {
        return kind + "/" + hash.substring(0, 2) + "/" + hash;
    }
}
