package dev.cacheledger.cli.report;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.client.LeaseOptions;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.client.Turn;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Shortcode;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gets one target's report: from the ledger, or else from hc, which a lease lets only one runner start. */
record Checker(Terminal terminal, LedgerClient client, Policy policy, Hipcheck hc, Duration limit) {
    CheckedReport check(PinnedTarget target, Key key) throws IOException, InterruptedException {
        Optional<CheckedReport> served = read(key, true);
        if (served.filter(CheckedReport::reusable).isPresent()) {
            return served.get();
        }
        try (Turn turn = lease(target, key, served.isPresent())) {
            // A lease to replace a report is granted even if another runner has just replaced it.
            if (served.isPresent() || turn == null || turn.token() == null) {
                served = read(key, true);
            }
            if (served.filter(CheckedReport::reusable).isPresent()) {
                return served.get();
            }
            terminal.warn(target + ": running hc" + (served.isPresent() ? ", as the cached report is incomplete" : ""));
            Report report = hc.analyse(terminal, policy, target, limit);
            CheckedReport made = unstored(key, report);
            boolean complete = made.errored().isEmpty();
            if (!complete) {
                terminal.warn(target + ": the report is not cached, because analyses errored: "
                        + made.errored().stream()
                                .map(Report.FailedAnalysis::toString)
                                .collect(joining(", ")));
            } else if (turn != null) {
                store(target, key, report, turn, served.isPresent());
            }
            // What the ledger serves is what gets reviewed, and only a complete report overrules its Investigate.
            return read(key, false)
                    .filter(found -> found.reusable() || (!complete && found.needsReview()))
                    .orElse(made);
        }
    }

    private void store(PinnedTarget target, Key key, Report report, Turn turn, boolean replace) throws IOException {
        PutOptions options = PutOptions.DEFAULT
                .withVerdict(report.verdict())
                .withLease(turn.token())
                .withMode(replace ? Mode.REPLACE : null);
        try {
            if (client.put(key, report.pack(), options).outcome() != Outcome.FENCED) {
                turn.fulfilled();
            }
        } catch (LedgerException e) {
            if (!isForbidden(e)) {
                throw e;
            }
            terminal.warn(target + ": the report is not cached: " + e.getMessage());
        }
    }

    private static CheckedReport unstored(Key key, Report report) throws IOException {
        String shortcode = Shortcode.of(key, List.of()).toString();
        return new CheckedReport(
                key, shortcode, report.verdict(), false, false, report.errored(), Digest.of(report.pack()), null);
    }

    /** Whether the server turned down a write because of who asked, as it does for a fork's job. */
    static boolean isForbidden(LedgerException refusal) {
        return refusal.status() == 401 || refusal.status() == 403;
    }

    /** Takes the lease, waiting for another runner if need be. Returns null if the caller may only read. */
    private @Nullable Turn lease(PinnedTarget target, Key key, boolean replace) {
        LeaseOptions options = LeaseOptions.DEFAULT.withRefresh(replace);
        try {
            Turn turn = client.lease(key, options);
            if (turn.outcome() != Outcome.HELD) {
                return turn;
            }
            terminal.warn(target + ": waiting for " + turn.holder() + ", who is running hc");
            return client.lease(key, options.withWait(limit));
        } catch (LedgerException e) {
            if (!isForbidden(e)) {
                throw e;
            }
            terminal.warn(target + ": the report will not be cached: " + e.getMessage());
            return null;
        }
    }

    /** Reads the cached report. Its verdict comes from its content, whatever its writer claimed. */
    private Optional<CheckedReport> read(Key key, boolean cached) throws IOException {
        Optional<byte[]> stored = client.get(key);
        if (stored.isEmpty()) {
            return Optional.empty();
        }
        Digest digest = Digest.of(stored.get());
        EntryView entry = client.entry(key, ReadOptions.DEFAULT);
        ClaimView winner = entry.winner();
        String reviewer = null;
        if (winner != null && winner.reviewed() && winner.digest().equals(digest)) {
            reviewer = winner.review() == null ? "ledger" : winner.review().actor();
        }
        Report report = Report.unpack(stored.get());
        return Optional.of(new CheckedReport(
                key,
                requireNonNull(entry.shortcode()),
                report.verdict(),
                cached,
                true,
                report.errored(),
                digest,
                reviewer));
    }
}
