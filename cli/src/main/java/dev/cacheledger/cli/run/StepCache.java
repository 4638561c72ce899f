package dev.cacheledger.cli.run;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.Written;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.client.Download;
import dev.cacheledger.client.LeaseOptions;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.client.Turn;
import dev.cacheledger.event.Selector;
import dev.cacheledger.files.FileFailures;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Status;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/** One step's place in the ledger. Of the requests that fail, only the first is warned of. */
final class StepCache {
    /** How far back to look for a command's last run, each in turn, so that a long history is seldom read. */
    private static final List<Duration> WINDOWS =
            List.of(Duration.ofHours(1), Duration.ofDays(1), Duration.ofDays(30), Duration.ofDays(3650));

    private static final int MAX_RUNS_SEARCHED = 10_000;

    /**
     * What a lookup found.
     *
     * @param archive the value, if one was served
     */
    record LookupResult(
            Status status,
            @Nullable Reason reason,
            @Nullable Path archive) {}

    /** A cached run of the same command. */
    record PreviousRun(EntryView entry, ClaimView claim) {}

    final Key key;
    final Map<String, String> attributes;

    private final Terminal terminal;
    private final LedgerClient quick;
    private final LedgerClient retrying;
    private final Workspace workspace;
    private boolean warned;
    private boolean givenUp;

    /** @param retrying for the upload, which is worth more tries once the work is done */
    StepCache(
            Terminal terminal,
            LedgerClient quick,
            LedgerClient retrying,
            Key key,
            Map<String, String> attributes,
            Workspace workspace) {
        this.terminal = terminal;
        this.quick = quick;
        this.retrying = retrying;
        this.key = key;
        this.attributes = attributes;
        this.workspace = workspace;
    }

    Optional<LookupResult> lookUp(boolean allowStale) {
        return ask("running without the cache", () -> download(key, attributes, allowStale));
    }

    Optional<Turn> lease(LeaseOptions options) {
        return ask("the result will not be cached", () -> quick.lease(key, options.withAttributes(attributes)));
    }

    Optional<Written> store(Path archive, PutOptions options) {
        return ask("not cached", () -> retrying.put(key, archive, options.withAttributes(attributes)));
    }

    /** The newest run that still stands, expired or not. */
    Optional<PreviousRun> lastRun() {
        Selector sameCommand = Selector.ANY.withParts(
                Map.of("tool", "run", "command", requireNonNull(key.parts().get("command"))));
        return ask("running without the cache", () -> {
            for (Duration window : WINDOWS) {
                Optional<PreviousRun> newest = quick.list(
                                sameCommand.withTimes(Instant.now().minus(window), null))
                        .limit(MAX_RUNS_SEARCHED)
                        .flatMap(entry -> entry.claims().stream().map(claim -> new PreviousRun(entry, claim)))
                        .filter(run -> run.claim.withdrawal() == null)
                        .max(Comparator.comparing(run -> run.claim.createdAt()));
                if (newest.isPresent()) {
                    return newest.get();
                }
            }
            return null;
        });
    }

    Optional<Path> archiveOf(PreviousRun run) {
        return ask("running without the cache", () -> download(run.entry.id(), run.claim.attributes(), true).archive);
    }

    /** Warns, and makes no more requests. */
    void giveUp(String warning) {
        warnOnce(warning);
        givenUp = true;
    }

    private void warnOnce(String warning) {
        if (!warned) {
            terminal.warn(warning);
        }
        warned = true;
    }

    private LookupResult download(KeyRef ref, Map<String, String> wanted, boolean allowStale) throws IOException {
        ReadOptions options = ReadOptions.DEFAULT.withAttributes(wanted).withAllowStale(allowStale);
        try (Download download = quick.download(ref, options)) {
            if (!download.served()) {
                return new LookupResult(download.status(), download.reason(), null);
            }
            Path archive = workspace.file("download");
            try (OutputStream out = Files.newOutputStream(archive)) {
                download.writeTo(out);
            }
            return new LookupResult(download.status(), null, archive);
        }
    }

    private <T> Optional<T> ask(String consequence, IOSupplier<@Nullable T> request) {
        try {
            return givenUp ? Optional.empty() : Optional.ofNullable(request.get());
        } catch (LedgerException e) {
            warnOnce(e.getMessage() + "; " + consequence);
            // A token that may not write may still read a stale result.
            givenUp = e.status() != 401 && e.status() != 403;
        } catch (IOException e) {
            giveUp(FileFailures.describe(e) + "; " + consequence);
        }
        return Optional.empty();
    }
}
