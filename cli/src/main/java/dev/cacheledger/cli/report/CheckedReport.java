package dev.cacheledger.cli.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Verdict;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A target's report, and where it stands.
 *
 * @param cached whether it came from the ledger, without a run of hc
 * @param stored whether the ledger serves it, so that it can be shown and reviewed
 * @param errored the analyses that its verdict lacks
 * @param digest of the report as it is stored
 * @param approvedBy what lets a report that says Investigate through, or null if nothing does
 */
record CheckedReport(
        @JsonIgnore Key key,
        String shortcode,
        Verdict verdict,
        boolean cached,
        boolean stored,
        List<Report.FailedAnalysis> errored,
        Digest digest,
        @Nullable String approvedBy) {
    @JsonProperty
    KeyId id() {
        return key.id();
    }

    @JsonProperty
    String repo() {
        return requireNonNull(key.parts().get(ReportKeys.REPO));
    }

    @JsonProperty
    String commit() {
        return requireNonNull(key.parts().get(ReportKeys.COMMIT));
    }

    @JsonProperty
    boolean needsReview() {
        return verdict == Verdict.INVESTIGATE && approvedBy == null;
    }

    /** Whether it spares a run of hc: it is complete, or a reviewer has accepted it as it is. */
    boolean reusable() {
        return errored.isEmpty() || approvedBy != null;
    }

    CheckedReport approved(String by) {
        return new CheckedReport(key, shortcode, verdict, cached, stored, errored, digest, by);
    }

    /** The line for {@code reviewed.txt}. It has the whole id, which can never become ambiguous. */
    String approvingLine() {
        return Text.escape(id() + "  # " + repo() + " at " + ReportKeys.brief(commit()));
    }

    String standing() {
        String review = approvedBy == null ? "unreviewed" : "reviewed (" + approvedBy + ")";
        return (verdict == Verdict.PASS ? "pass" : "investigate, " + review)
                + (errored.isEmpty() ? "" : ", " + errored.size() + " errored")
                + (stored ? "" : ", not cached");
    }
}
