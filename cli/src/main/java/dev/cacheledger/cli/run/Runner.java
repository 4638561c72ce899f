package dev.cacheledger.cli.run;

import dev.cacheledger.api.Written;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.client.LeaseOptions;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.Turn;
import dev.cacheledger.files.FileFailures;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Status;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Decides between replaying a step, waiting for it and running it. No trouble with the cache fails a step. */
final class Runner {
    /** A value can vanish between the answer that it is present and the lookup, but not for ever. */
    private static final int MAX_ROUNDS = 8;

    record Policy(LeaseOptions lease, Duration timeout, PutOptions put, boolean staleIfError, boolean allowDaemons) {}

    /** How a run ended. */
    enum Result {
        HIT,
        STALE,
        STORED,
        UNCACHED,
        FAILED
    }

    private final Terminal terminal;
    private final Step step;
    private final Fingerprint fingerprint;
    private final Policy policy;
    private final StepCache cache;
    private final RunReporter reporter;
    private final Workspace workspace;

    private boolean staleExists;
    /** Whether an unusable value is cached, so that the result must be stored in replace mode to be served. */
    private boolean replacing;

    Runner(
            Step step,
            Fingerprint fingerprint,
            Policy policy,
            StepCache cache,
            RunReporter reporter,
            Workspace workspace) {
        this.terminal = step.terminal();
        this.step = step;
        this.fingerprint = fingerprint;
        this.policy = policy;
        this.cache = cache;
        this.reporter = reporter;
        this.workspace = workspace;
    }

    int run() throws IOException, InterruptedException {
        reporter.key();
        if (fingerprint.blindSpot() != null) {
            cache.giveUp("not cached: " + fingerprint.blindSpot());
        }
        Optional<StepCache.LookupResult> first = cache.lookUp(false);
        first.ifPresent(reporter::lookedUp);
        staleExists = first.filter(found -> found.status() == Status.STALE).isPresent();
        if (replay(first)) {
            return Exit.OK;
        }
        long start = System.nanoTime();
        for (int round = 0; round < MAX_ROUNDS; round++) {
            try (Turn turn = awaitTurn(policy.timeout.minusNanos(System.nanoTime() - start))) {
                if (turn == null) {
                    return execute(null);
                }
                // A refresh is granted even if someone has just put a good value in place.
                if ((turn.outcome() == Outcome.PRESENT || replacing) && replay(cache.lookUp(false))) {
                    return Exit.OK;
                } else if (turn.outcome() == Outcome.GRANTED) {
                    return execute(turn);
                }
                replacing = true;
            }
        }
        cache.giveUp("the cached result keeps changing; running without the cache");
        return execute(null);
    }

    /** Waits until the lease is granted or a value is present. Returns null if neither happens. */
    private @Nullable Turn awaitTurn(Duration wait) {
        LeaseOptions options = policy.lease.withRefresh(replacing);
        Turn turn = cache.lease(options).orElse(null);
        if (turn != null && turn.outcome() == Outcome.HELD && wait.toMillis() > 0) {
            terminal.warn("waiting for " + turn.holder() + ", who is running this step");
            turn = cache.lease(options.withWait(wait)).orElse(null);
        }
        if (turn != null && turn.outcome() == Outcome.HELD) {
            terminal.warn(turn.holder() + " is still running this step; running it here too, without caching it");
            return null;
        }
        return turn;
    }

    private int execute(@Nullable Turn turn) throws IOException, InterruptedException {
        // What reads the output must get the failed run's or the stale one's, and never both.
        boolean mayFallBack = policy.staleIfError && staleExists;
        reporter.decided(false, step);
        OutputAudit audit = turn == null ? null : beginAudit();
        Execution ran = new Execution(step, workspace, mayFallBack);
        int code = ran.run(audit != null && !policy.allowDaemons);
        if (code == Exit.OK) {
            ran.stdout.release(terminal.out());
            boolean stored = turn != null && audit != null && store(ran, audit, turn);
            return end(stored ? Result.STORED : Result.UNCACHED, Exit.OK, ran.printed);
        }
        if (turn != null) {
            turn.close();
        }
        // It is looked up only now, since it may have been invalidated while the command ran.
        CommandOutput stale = mayFallBack && ran.mayFallBack() ? restore(cache.lookUp(true)) : null;
        if (stale != null) {
            ran.stdout.release(terminal.err());
            terminal.warn("the command failed with exit code " + code + "; replaying its stale result");
            stale.replay(terminal);
            return end(Result.STALE, Exit.OK, stale);
        }
        ran.stdout.release(terminal.out());
        return end(Result.FAILED, code, ran.printed);
    }

    private @Nullable OutputAudit beginAudit() {
        try {
            return new OutputAudit(step.outputs(), inputFiles(), workspace);
        } catch (IOException e) {
            terminal.warn("not cached: " + FileFailures.describe(e));
            return null;
        }
    }

    private boolean store(Execution ran, OutputAudit audit, Turn turn) throws InterruptedException {
        Path archive = workspace.file("upload");
        String obstacle = ran.flaw() != null ? ran.flaw() : pack(ran.printed, audit, archive);
        if (obstacle != null) {
            terminal.warn("not cached: " + obstacle);
            return false;
        }
        // Among expired claims too the earliest wins, and the fallback must be the latest.
        Mode mode = replacing || staleExists ? Mode.REPLACE : null;
        Optional<Written> written =
                cache.store(archive, policy.put.withLease(turn.token()).withMode(mode));
        if (written.isEmpty()) {
            return false;
        }
        turn.fulfilled();
        if (written.get().outcome() == Outcome.FENCED) {
            terminal.warn("not cached: fenced, since the lease passed to another runner or the key was invalidated");
        } else if (replacing && written.get().outcome() == Outcome.CONFLICT) {
            terminal.warn("not cached: the namespace is immutable, so an admin must invalidate " + cache.key.id());
            return false;
        }
        return !written.get().outcome().refusesInsert();
    }

    /** Writes the archive. Returns null on success, and otherwise why the result cannot be cached. */
    private @Nullable String pack(CommandOutput printed, OutputAudit audit, Path archive) throws InterruptedException {
        try {
            List<String> drift = step.drift(fingerprint);
            if (!drift.isEmpty()) {
                return drift.get(0).replaceFirst(Fingerprint.SEPARATOR, ": ") + " changed while the command ran";
            }
            ArchiveWriter.write(archive, fingerprint.facts(), printed, step.outputs(), audit.check());
            return null;
        } catch (IOException e) {
            return FileFailures.describe(e);
        } catch (BadInput | UncheckedIOException | InvalidPathException e) {
            return String.valueOf(e.getMessage());
        }
    }

    /** Returns whether it was a hit, which ends the run. */
    private boolean replay(Optional<StepCache.LookupResult> found) throws IOException {
        CommandOutput printed = restore(found);
        if (printed != null) {
            reporter.decided(true, step);
            printed.replay(terminal);
            reporter.ended(Result.HIT, Exit.OK, printed);
        }
        return printed != null;
    }

    /** Returns null if nothing was restored. */
    private @Nullable CommandOutput restore(Optional<StepCache.LookupResult> found) {
        Path archive = found.map(StepCache.LookupResult::archive).orElse(null);
        if (archive == null) {
            return null;
        }
        try {
            return Restore.from(archive, step.outputs(), inputFiles(), workspace);
        } catch (Archive.Damaged e) {
            if (!replacing) {
                terminal.warn("ignoring the cached result: " + e.getMessage());
            }
            replacing = true;
        } catch (IOException e) {
            cache.giveUp("cannot restore the cached result: " + FileFailures.describe(e));
        }
        return null;
    }

    private Set<Path> inputFiles() {
        return fingerprint.files(step.outputs().folder());
    }

    private int end(Result result, int code, CommandOutput printed) throws IOException {
        reporter.ended(result, code, printed);
        return code;
    }
}
