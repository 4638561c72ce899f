package dev.cacheledger.cli.report;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.cli.Terminal;
import dev.cacheledger.client.LeaseOptions;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.client.Turn;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Shortcode;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Gets one target's report: from the ledger, or else from hc, which a lease lets only one runner start. */
record Checker(Terminal terminal, LedgerClient client, Policy policy, Hipcheck hc, Duration limit) {
    Checked check(Pinned target, Key key) throws IOException, InterruptedException {
        Optional<Checked> cached = read(key, true);
        if (cached.isPresent()) {
            return cached.get();
        }
        try (Turn turn = lease(target, key)) {
            Long token = turn == null ? null : turn.token();
            Optional<Checked> awaited = token == null ? read(key, true) : Optional.empty();
            if (awaited.isPresent()) {
                return awaited.get();
            }
            terminal.warn(target + ": running hc");
            Report report = hc.analyse(terminal, policy, target, limit);
            byte[] packed = report.pack();
            if (turn != null) {
                PutOptions options =
                        PutOptions.DEFAULT.withVerdict(report.verdict()).withLease(token);
                if (client.put(key, packed, options).outcome() != Outcome.FENCED) {
                    turn.fulfilled();
                }
            }
            // What the ledger serves is what gets reviewed. If it serves nothing, this run's verdict still counts.
            return read(key, false)
                    .orElse(new Checked(
                            key,
                            Shortcode.of(key, List.of()).toString(),
                            report.verdict(),
                            false,
                            Digest.of(packed),
                            null));
        }
    }

    /** Whether the server turned down a write because of who asked, as it does for a fork's job. */
    static boolean isForbidden(LedgerException refusal) {
        return refusal.status() == 401 || refusal.status() == 403;
    }

    /** Null for a caller that may only read. */
    private @Nullable Turn lease(Pinned target, Key key) {
        try {
            Turn turn = client.lease(key, LeaseOptions.DEFAULT);
            if (turn.outcome() != Outcome.HELD) {
                return turn;
            }
            terminal.warn(target + ": waiting for " + turn.holder() + ", who is running hc");
            return client.lease(key, LeaseOptions.DEFAULT.withWait(limit));
        } catch (LedgerException e) {
            if (!isForbidden(e)) {
                throw e;
            }
            terminal.warn(target + ": the report will not be cached: " + e.getMessage());
            return null;
        }
    }

    /** The verdict is the report's own, whatever its writer claimed. */
    private Optional<Checked> read(Key key, boolean cached) throws IOException {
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
        return Optional.of(new Checked(
                key,
                requireNonNull(entry.shortcode()),
                Report.unpack(stored.get()).verdict(),
                cached,
                digest,
                reviewer));
    }
}
