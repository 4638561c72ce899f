package dev.cacheledger.oidc;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Text;
import java.net.URI;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;

/** What must be known of the public issuers' tokens to use them safely. */
final class Forges {
    /** For each issuer that anyone can get a token from, the ids that say whose it is. Names get reused. */
    private static final Map<String, List<String>> OWNER_CLAIMS = Map.of(
            "token.actions.githubusercontent.com", List.of("repository_id", "repository_owner_id", "enterprise_id"),
            "gitlab.com", List.of("project_id", "namespace_id"),
            "agent.buildkite.com", List.of("organization_id", "pipeline_id"),
            "accounts.google.com", List.of("sub"));

    private static final Pattern NUMBER_OR_UUID = Pattern.compile("[0-9]+|[0-9a-f-]{36}");

    /** GitHub's events that run only what someone with write access has pushed. */
    private static final Set<String> TRUSTED_EVENTS = Set.of("push", "schedule", "workflow_dispatch");

    /** The claims that labels come from, of which the first that a token has counts. GitLab's {@code ref} is a bare name. */
    static final Map<String, List<String>> LABEL_CLAIMS = Map.of(
            LabelNames.RUN, List.of("run_id", "job_id"),
            LabelNames.REPO, List.of("repository", "project_path"),
            LabelNames.REF, List.of("ref_path", "ref"),
            LabelNames.COMMIT, List.of("sha"),
            LabelNames.RUNNER, List.of("runner_id"));

    private Forges() {}

    /** Refuses a rule that a stranger's job could match. */
    static void checkOwned(URI issuer, Rule rule) {
        List<String> owners =
                OWNER_CLAIMS.get(issuer.getHost().toLowerCase(Locale.ROOT).replaceAll("\\.$", ""));
        String field = "rule " + Text.quote(rule.name());
        if (owners != null
                && owners.stream()
                        .map(rule.match()::get)
                        .noneMatch(ids -> ids != null && ids.stream().allMatch(NUMBER_OR_UUID.asMatchPredicate()))) {
            throw new BadInput(
                    field,
                    "a stranger's job on " + issuer.getHost() + " could match it; add your id as one of "
                            + String.join(", ", owners) + " to its match");
        } else if (rule.match().values().stream().allMatch(values -> values.contains("*"))) {
            throw new BadInput(field, "any job of the issuer could match it; name a claim and its value in its match");
        }
    }

    /**
     * The claims that set a job apart if it may be running a stranger's code, and else none. GitHub runs several such events
     * with the default branch's {@code ref}, so a rule on that alone is not enough.
     */
    static List<String> suspicions(Claims claims, Rule rule) {
        String event = claims.text("event_name");
        String source = requireNonNullElse(claims.text("pipeline_source"), "");
        if (event != null
                && !TRUSTED_EVENTS.contains(event)
                && (event.startsWith("pull_request") || !rule.names("event_name", event))) {
            // Only a pull request's own ref tells it from the others.
            return requireNonNullElse(claims.text("ref"), "").startsWith("refs/pull/")
                    ? List.of("repository_id", "ref", "event_name")
                    : List.of("repository_id", "ref", "event_name", "run_id");
        } else if (source.endsWith("_request_event")
                || (!source.isEmpty()
                        && !"true".equals(claims.text("ref_protected"))
                        && !rule.names("ref_protected", "false"))) {
            return List.of("project_id", "ref", "ref_type", "pipeline_source");
        }
        return List.of();
    }
}
