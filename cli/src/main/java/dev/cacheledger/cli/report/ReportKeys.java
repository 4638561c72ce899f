package dev.cacheledger.cli.report;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Loss;
import dev.cacheledger.model.Status;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** The parts of a report's key. Whatever changes one of them makes another report, which needs its own review. */
final class ReportKeys {
    static final String POLICY = "policy";
    static final String POLICY_HASH = "policy-hash";
    static final String HC = "hc";
    static final String REPO = "repo";
    static final String COMMIT = "commit";

    private static final String TOOL = "hipcheck";

    private ReportKeys() {}

    static Key of(LedgerClient client, Policy policy, Hipcheck hc, PinnedTarget target) {
        return client.key(Map.of(
                "tool",
                TOOL,
                POLICY,
                policy.name(),
                POLICY_HASH,
                policy.hash(),
                HC,
                hc.hash(),
                REPO,
                target.repo(),
                COMMIT,
                target.commit()));
    }

    /** The reports that have these parts, and nothing else that the namespace holds. */
    static Selector having(Map<String, String> parts) {
        Map<String, String> all = new HashMap<>(parts);
        all.put("tool", TOOL);
        return Selector.ANY.withParts(all);
    }

    /** Reads an id or a shortcode, whose digits may be in either case. */
    static KeyRef parse(String text) {
        int digits = text.lastIndexOf('-') + 1;
        return KeyRef.parse(text.substring(0, digits) + text.substring(digits).toLowerCase(Locale.ROOT));
    }

    /** The entry that {@code ref} names, if it has a {@link #best} report. Otherwise it says so. */
    static Optional<EntryView> find(LedgerClient client, Terminal terminal, KeyRef ref) {
        EntryView entry = client.entry(ref, ReadOptions.DEFAULT);
        if (best(entry).isPresent() && TOOL.equals(part(entry, "tool"))) {
            return Optional.of(entry);
        }
        terminal.warn(
                ref instanceof Key
                        ? "there is no report for this policy, hc and commit; `cacheledger report check` makes one"
                        : "there is no report " + ref + "; `cacheledger report list` shows those there are");
        return Optional.empty();
    }

    /** The report that is served, else one that a job with a scope made, which a review lifts out of that scope. */
    static Optional<ClaimView> best(EntryView entry) {
        return entry.status() == Status.HIT
                ? Optional.ofNullable(entry.winner())
                : entry.claims().stream()
                        .filter(claim -> claim.lost() == Loss.OUT_OF_SCOPE)
                        .findFirst();
    }

    static String part(EntryView entry, String name) {
        return requireNonNullElse(entry.parts(), Map.<String, String>of()).getOrDefault(name, "");
    }

    /** The start of a hash, for a person. */
    static String brief(String hash) {
        return hash.substring(0, Math.min(12, hash.length()));
    }
}
