package dev.cacheledger.acceptance.runs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.sun.net.httpserver.HttpServer;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Mutator;
import dev.cacheledger.acceptance.fixture.Oidc;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Base64;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Each way in which a job gets a session, against a real issuer. */
@Tag("clients")
class SessionsIT {
    private static final String GITLAB =
            "project_id=9&project_path=acme/lab&job_id=77&ref=main&ref_path=refs/heads/main&ref_protected=true&pipeline_source=push&runner_id=5";

    private final TestNode node = Oidc.node();
    private final String ns = TestNode.newNamespace();
    private final String value = "/v1/ns/" + ns + "/value?part.key=k";

    @Test
    void whatTheTokenSaysIsVerifiedAndNoClaimReplacesIt() {
        Http.Answer session = node.http()
                .bearing(Oidc.idToken(Oidc.MAIN + "&run_id=41"))
                .post("/v1/sessions", "{'run': 'forged', 'labels': {'commit': 'forged', 'runner': 'r7'}, 'ttl': '1h'}");
        assertThat(Stream.of("/actor", "/run", "/scope").map(session::at)).containsExactly("app-main", "41", "null");
        Http job = node.http().bearing(session.at("/token")).with("X-Ledger-Run", "forged");
        job.put(value + "&label.repo=forged&label.target=app", "x");
        JsonNode claim = job.get(value.replace("value", "entry")).json().get("winner");
        assertThat(claim.get("run").asText()).isEqualTo("41");
        assertThat(claim.get("labels").toString().replace('"', '\''))
                .isEqualTo(
                        "{'commit':'c0ffee','ref':'refs/heads/main','repo':'acme/app','runner':'r7','target':'app'}");
        assertThat(claim.get("verified").valueStream().map(JsonNode::asText))
                .containsExactlyInAnyOrder("run", "repo", "ref", "commit");
    }

    @Test
    void aTokenThatIsWrongOrIsNoRulesIsRefusedAndANewKeyIsTakenUp() {
        String good = Oidc.idToken(Oidc.MAIN);
        String other = Oidc.idToken(Oidc.MAIN + "&run_id=2");
        assertThat(Stream.of(
                                Oidc.idToken(Oidc.MAIN + "&audience=other"),
                                Oidc.idToken(Oidc.MAIN + "&iss=http://127.0.0.1:1"),
                                good.substring(0, good.lastIndexOf('.')) + other.substring(other.lastIndexOf('.')),
                                Oidc.idToken(Oidc.MAIN + "&repository_id=8"),
                                Oidc.idToken(Oidc.MAIN + "&rotate=1"))
                        .map(token -> node.http()
                                .bearing(token)
                                .post("/v1/sessions", "{}")
                                .status()))
                .containsExactly(401, 401, 401, 403, 200);
        assertThat(List.of(
                        node.http().bearing(good).get(value).status(),
                        node.http().post("/v1/sessions", "{}").status()))
                .containsOnly(401);
    }

    @Test
    void anIdTokenWhoseHeaderOrClaimsAreDamagedIsRefused() {
        Mutator mutator = Mutator.seeded();
        String good = Oidc.idToken(Oidc.MAIN);
        for (int i = 0; i < Mutator.TIMES; i++) {
            String[] parts = good.split("\\.", -1);
            byte[] damaged = mutator.mutate(Base64.getUrlDecoder().decode(parts[i % 2]));
            parts[i % 2] = Base64.getUrlEncoder().withoutPadding().encodeToString(damaged);
            String token = String.join(".", parts);
            assertThat(node.http().bearing(token).post("/v1/sessions", "{}").status())
                    .as(new String(damaged, UTF_8))
                    .isEqualTo(token.equals(good) ? 200 : 401);
        }
    }

    @Test
    void aPullRequestTargetCannotWriteWhatMainReads() {
        Http target = job(Oidc.MAIN + "&event_name=pull_request_target&run_id=8");
        assertThat(target.put(value + "&mode=replace", "poison").status()).isEqualTo(200);
        assertThat(target.get(value).text()).isEqualTo("poison");
        // The last of these falls to the same rule as the pull request, with the same ref.
        assertThat(Stream.of("push", "schedule", "workflow_dispatch")
                        .map(event -> job(Oidc.MAIN + "&event_name=" + event)
                                .get(value)
                                .status()))
                .containsOnly(404);
        assertThat(admin().run("runs", "1", "--misses").ok().out())
                .contains("confined to the scope 7-refs-heads-main-pull-request-target-");
    }

    @Test
    void aSessionSurvivesARestartAndEndsWithItsRuleWithoutStoppingNx() {
        try (TestNode own = new TestNode(Oidc.config("7")).start()) {
            String token = own.http()
                    .bearing(Oidc.idToken(Oidc.MAIN))
                    .post("/v1/sessions", "")
                    .at("/token");
            own.close();
            own.start();
            Http job = own.http().bearing(token);
            assertThat(job.put(value, "x").status()).isEqualTo(200);
            own.configure(Oidc.config("8"));
            Awaitility.await().until(() -> job.get(value).status() == 401);
            assertThat(job.get("/nx/" + ns + "/v1/cache/123").status()).isEqualTo(404);
        }
    }

    @Test
    void theCommandAndTheScriptGiveTheSameVariablesAndMaskTheSecret() {
        Cli job = Oidc.cli(ns, Oidc.githubJob(Oidc.MAIN))
                .with("RUNNER_NAME", "it's $(a) runner")
                .with("CACHELEDGER_TOKEN", "unused");
        Ran command = job.process().run(Program.CACHELEDGER, "env").ok();
        Ran script = script(job).ok();
        for (Ran ran : List.of(command, script)) {
            String token = tokenIn(ran.out());
            String asJwt = ran.out().replaceFirst("(?s).*CACHELEDGER_ACTIONS_TOKEN='([^']+)'.*", "$1");
            assertThat(ran.err()).isEqualTo("::add-mask::" + asJwt + "\n::add-mask::" + token + "\n");
            assertThat(node.http().bearing(token).post("/v1/sessions", "{}").at("/labels/runner"))
                    .isEqualTo("it's $(a) runner");
        }
        UnaryOperator<String> withoutSecrets = exports ->
                exports.replace(tokenIn(exports), "").replaceFirst("(CACHELEDGER_ACTIONS_TOKEN=)'[^']+'", "$1");
        assertThat(withoutSecrets.apply(script.out())).isEqualTo(withoutSecrets.apply(command.out()));
    }

    @Test
    void eachFallsBackOnTheJobsOwnTokenAndThenOnNone() {
        Cli stranger = Oidc.cli("public", Oidc.githubJob(Oidc.MAIN + "&repository_id=8"));
        for (Function<Cli, Ran> env : List.<Function<Cli, Ran>>of(cli -> cli.run("env"), this::script)) {
            Ran refused = env.apply(stranger).exiting(3);
            assertThat(refused.out()).isEmpty();
            assertThat(refused.err()).contains("no rule matches", "repository_id='8'");

            Ran own = env.apply(stranger.with("CACHELEDGER_TOKEN", Guarded.token("admin"))
                            .with("GITHUB_RUN_ID", "5")
                            .with("GITHUB_RUN_ATTEMPT", "2"))
                    .ok();
            assertThat(own.out()).contains("CACHELEDGER_RUN='5.2'");
            assertThat(own.all()).doesNotContain(Guarded.token("admin"));

            assertThat(env.apply(node.cli("public")).ok().out())
                    .contains("/ccache/public'")
                    .doesNotContain("TOKEN");
        }
    }

    @Test
    void theActionHandsTheVariablesToLaterStepsAndNeverFailsTheJob() throws IOException {
        Path action = Program.CHECKOUT.resolve("integrations/github").toAbsolutePath();
        String step = new YAMLMapper()
                .readTree(action.resolve("action.yml").toFile())
                .at("/runs/steps/0/run")
                .asText();
        Path variables = Scratch.write(Scratch.folder("action").resolve("env"), "");
        Function<String, Ran> run = claims -> Oidc.cli(ns, Oidc.githubJob(claims))
                .with("GITHUB_ACTION_PATH", action.toString())
                .with("GITHUB_ENV", variables.toString())
                .process()
                .run("bash", "-eo", "pipefail", "-c", step)
                .ok();
        assertThat(run.apply(Oidc.MAIN + "&repository_id=8").out()).startsWith("::warning::");
        assertThat(variables).isEmptyFile();
        String token = run.apply(Oidc.MAIN).err().lines().toList().get(1).substring("::add-mask::".length());
        assertThat(Files.readAllLines(variables)).contains("TURBO_TOKEN=" + token, "CACHELEDGER_RUN=1");
    }

    @Test
    void theGitLabTemplateGivesAJobItsSessionAndTracesNoSecret() throws IOException {
        JsonNode template = new YAMLMapper()
                .readTree(Program.CHECKOUT
                        .resolve("integrations/gitlab/cacheledger.yml")
                        .toFile())
                .get(".cacheledger");
        String variable = template.get("id_tokens").fieldNames().next();
        String before = template.get("before_script")
                .valueStream()
                .map(JsonNode::asText)
                .collect(Collectors.joining("\n"));
        Ran ran = Oidc.cli(
                        ns,
                        Map.of(
                                variable,
                                Oidc.idToken(GITLAB + "&audience="
                                        + template.at("/id_tokens/" + variable + "/aud")
                                                .asText())))
                .process()
                .run("sh", "-exc", before + "\n'" + Program.CACHELEDGER + "' put k --value x")
                .ok();
        assertThat(ran.all()).doesNotContain("cls_", "eyJ");
        assertThat(admin().run("runs", "77").ok().out())
                .contains("Run 77 (verified), by lab", "runner=5 (verified)", "ref=refs/heads/main", "Writes      1");
    }

    @Test
    void theCredentialHelperGivesASessionToTheServersHostAlone() throws IOException {
        Program job = Oidc.cli(ns, Oidc.githubJob(Oidc.MAIN))
                .process()
                .with("PATH", Path.of(Program.CACHELEDGER).getParent() + ":" + System.getenv("PATH"));
        String helper = Program.CHECKOUT
                .resolve("integrations/bazel/cacheledger-credentials.sh")
                .toString();
        Function<String, Ran> ask = uri -> job.run("sh", "-c", "echo '{\"uri\":\"" + uri + "\"}' | \"$0\" get", helper)
                .ok();
        Ran given = ask.apply("https://127.0.0.1:1/build.bazel.remote.execution.v2.ActionCache");
        assertThat(given.err()).isEmpty();
        assertThat(given.json().get("expires").asText()).matches("[0-9-]+T[0-9:]+Z");
        assertThat(node.http()
                        .with(
                                "Authorization",
                                given.json().at("/headers/Authorization/0").asText())
                        .put(value, "x")
                        .status())
                .isEqualTo(200);
        assertThat(ask.apply("https://elsewhere.example/a.zip").out()).isEqualTo("{\"headers\":{}}\n");
        try (ServerSocket silent = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            Ran late = job.with("CACHELEDGER_URL", "http://127.0.0.1:" + silent.getLocalPort())
                    .run("sh", "-c", "echo '{\"uri\":\"http://127.0.0.1\"}' | \"$0\" get", helper)
                    .ok();
            assertThat(late.out()).isEqualTo("{\"headers\":{}}\n");
            assertThat(late.err()).contains("no answer within 6s");
        }
    }

    @Test
    void theScriptOutlastsABriefOutageAndPrintsNoAnswerThatItCannotRead() throws IOException {
        String exports = "export CACHELEDGER_TOKEN='cls_secret'\n";
        Deque<Integer> statuses = new ArrayDeque<>(List.of(503, 200, 206));
        HttpServer flaky = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        flaky.createContext("/", exchange -> {
            int status = statuses.remove();
            byte[] body = (status == 503 ? "{\"detail\":\"later\"}" : exports).getBytes(UTF_8);
            exchange.sendResponseHeaders(status, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        flaky.start();
        try {
            Program job = node.cli(ns)
                    .with(
                            "CACHELEDGER_URL",
                            "http://127.0.0.1:" + flaky.getAddress().getPort())
                    .process();
            String script = node.http().get("/env.sh").text();
            assertThat(job.run("sh", "-c", script).ok().all().strip()).isEqualTo(exports.strip());
            assertThat(job.run("sh", "-c", script).exiting(3).all())
                    .contains("HTTP 206")
                    .doesNotContain("cls_");
        } finally {
            flaky.stop(0);
        }
    }

    private Ran script(Cli job) {
        return job.process().run("sh", "-c", "curl -fsS \"$CACHELEDGER_URL/env.sh\" | sh");
    }

    private static String tokenIn(String exports) {
        return exports.replaceFirst("(?s).*CACHELEDGER_TOKEN='([^']*)'.*", "$1");
    }

    private Http job(String claims) {
        return node.http()
                .bearing(node.http()
                        .bearing(Oidc.idToken(claims))
                        .post("/v1/sessions", "{}")
                        .at("/token"));
    }

    private Cli admin() {
        return Oidc.cli(ns, Map.of("CACHELEDGER_TOKEN", Guarded.token("admin")));
    }
}
