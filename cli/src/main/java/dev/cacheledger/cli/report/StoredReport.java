package dev.cacheledger.cli.report;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.api.Act;
import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Verdict;
import dev.cacheledger.model.Words;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A report in the ledger, as {@code list} and {@code show} describe it. */
record StoredReport(
        KeyId id,
        String shortcode,
        String repo,
        String commit,
        String policy,
        String policyHash,
        String hc,
        Verdict verdict,
        boolean reviewed,
        @Nullable Act review,
        String writer,
        Instant createdAt) {
    /** {@code entry} must have a winner. */
    static StoredReport of(EntryView entry) {
        ClaimView winner = requireNonNull(entry.winner());
        return new StoredReport(
                entry.id(),
                requireNonNull(entry.shortcode()),
                ReportKeys.part(entry, ReportKeys.REPO),
                ReportKeys.part(entry, ReportKeys.COMMIT),
                ReportKeys.part(entry, ReportKeys.POLICY),
                ReportKeys.part(entry, ReportKeys.POLICY_HASH),
                ReportKeys.part(entry, ReportKeys.HC),
                winner.verdict(),
                winner.reviewed(),
                winner.review(),
                winner.writer(),
                winner.createdAt());
    }

    String standing() {
        return Words.of(verdict) + (reviewed ? ", reviewed" : verdict == Verdict.PASS ? "" : ", unreviewed");
    }
}
