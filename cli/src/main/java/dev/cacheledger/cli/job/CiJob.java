package dev.cacheledger.cli.job;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonProcessingException;
import dev.cacheledger.api.Json;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.net.URL;
import java.net.URLConnection;
import java.net.URLEncoder;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the CI system says of the job that this runs in. {@code env.sh} reads the same variables. */
record CiJob(Terminal terminal) {
    private static final int TIMEOUT_MILLIS = 5000;
    private static final int MAX_ANSWER_BYTES = 64 * 1024;

    /** Where GitHub Actions, GitLab CI, Buildkite and Jenkins put each. */
    private static final Map<String, List<String>> LABELS = Map.of(
            LabelNames.REPO, List.of("GITHUB_REPOSITORY", "CI_PROJECT_PATH", "BUILDKITE_PIPELINE_SLUG", "JOB_NAME"),
            LabelNames.REF, List.of("GITHUB_REF", "CI_COMMIT_REF_NAME", "BUILDKITE_BRANCH", "GIT_BRANCH"),
            LabelNames.COMMIT, List.of("GITHUB_SHA", "CI_COMMIT_SHA", "BUILDKITE_COMMIT", "GIT_COMMIT"),
            LabelNames.RUNNER, List.of("RUNNER_NAME", "CI_RUNNER_ID", "BUILDKITE_AGENT_NAME", "NODE_NAME"));

    /** Those that fit. A branch's name is not ours to refuse. */
    Map<String, String> labels() {
        Map<String, String> labels = new HashMap<>();
        LABELS.forEach((name, variables) -> variables.stream()
                .flatMap(variable -> Stream.ofNullable(terminal.variable(variable)))
                .findFirst()
                .filter(value -> value.getBytes(UTF_8).length <= Limits.LABEL_BYTES)
                .ifPresent(value -> labels.put(name, value)));
        return labels;
    }

    /** Null if the run that every command sends will do. */
    @Nullable
    String run() {
        String id = terminal.variable("GITHUB_RUN_ID");
        return id == null || terminal.variable("CACHELEDGER_RUN") != null
                ? null
                : LabelNames.runOf(id, terminal.variable("GITHUB_RUN_ATTEMPT"));
    }

    /** GitLab puts one in a variable, and GitHub gives one on request. Null if there is none. */
    @Nullable
    String idToken(String audience) throws IOException {
        String given = terminal.variable("CACHELEDGER_ID_TOKEN");
        String url = terminal.variable("ACTIONS_ID_TOKEN_REQUEST_URL");
        String secret = terminal.variable("ACTIONS_ID_TOKEN_REQUEST_TOKEN");
        if (given != null || url == null || secret == null) {
            return given;
        }
        URLConnection http = new URL(
                        url + (url.contains("?") ? "&" : "?") + "audience=" + URLEncoder.encode(audience, UTF_8))
                .openConnection();
        http.setConnectTimeout(TIMEOUT_MILLIS);
        http.setReadTimeout(TIMEOUT_MILLIS);
        http.setRequestProperty("Accept", "application/json");
        http.setRequestProperty("Authorization", "Bearer " + secret);
        try (InputStream answer = http.getInputStream()) {
            return Json.MAPPER
                    .readTree(answer.readNBytes(MAX_ANSWER_BYTES))
                    .required("value")
                    .asText();
        } catch (JsonProcessingException | IllegalArgumentException e) {
            // Their messages would quote the answer.
            throw new IOException("the answer has no token");
        }
    }

    /** Has GitHub hide a secret in the job's log. It goes to standard error, so that it comes before a traced {@code eval}. */
    void mask(String secret) {
        if ("true".equals(terminal.variable("GITHUB_ACTIONS"))) {
            terminal.err().println("::add-mask::" + secret);
        }
    }
}
