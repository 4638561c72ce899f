package dev.cacheledger.cli.report;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonIgnore;
import com.fasterxml.jackson.annotation.JsonProperty;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Verdict;
import org.jspecify.annotations.Nullable;

/**
 * A target's report, and where it stands.
 *
 * @param cached whether it came from the ledger, without a run of hc
 * @param digest of the report as it is stored
 * @param approvedBy what lets a report that says Investigate through, or null if nothing does
 */
record Checked(
        @JsonIgnore Key key,
        String shortcode,
        Verdict verdict,
        boolean cached,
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

    Checked approved(String by) {
        return new Checked(key, shortcode, verdict, cached, digest, by);
    }

    /** The line for {@code reviewed.txt}. It has the whole id, which can never become ambiguous. */
    String approvingLine() {
        return Text.escape(id() + "  # " + repo() + " at " + ReportKeys.brief(commit()));
    }

    String standing() {
        if (verdict == Verdict.PASS) {
            return "pass";
        }
        return approvedBy == null ? "investigate, unreviewed" : "investigate, reviewed (" + approvedBy + ")";
    }
}
