package dev.cacheledger.acceptance.reports;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import com.sun.net.httpserver.HttpServer;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Parallel;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.model.KeyId;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("clients")
class ReportCheckIT extends ReportTest {
    @Test
    void aReportIsMadeOnceAndServesEveryRunner() throws IOException {
        String app = repo("app", "Pass");
        JsonNode first = checked(0, "--target", app);
        assertThat(first.get("shortcode").asText()).matches("app-[0-9a-f]{7}");
        Path other = root.resolve("other");
        checkOut(other);
        git(other.toString(), "clone", "-q", app, "vendored");
        Ran second = runner.in(other.resolve("ci"))
                .run("report", "check", "--policy", other + "/ci/./Hipcheck.kdl", "--target", "../vendored");
        assertThat(second.ok().out()).contains(first.get("shortcode").asText(), "cache");
        assertThat(runs()).containsExactly(git(app, "rev-parse", "HEAD"));

        byte[] stored = client.get(new KeyId(first.get("id").asText())).orElseThrow();
        JsonNode unpacked = new ObjectMapper().readTree(new GZIPInputStream(new ByteArrayInputStream(stored)));
        assertThat(unpacked.at("/recommendation/kind").asText()).isEqualTo("Pass");
        assertThat(report("show", first.get("shortcode").asText()).ok().json()).isEqualTo(unpacked);
    }

    @Test
    void refsResolveToCommitsAndSpellingsToOneRepository() throws IOException {
        String app = repo("app", "Pass");
        String tagged = git(app, "rev-parse", "HEAD");
        git(app, "tag", "-a", "-m", "v1", "v1");
        git(app, "branch", "old");
        String head = commit(app, "Pass");
        git(app, "branch", "feature/old");
        git(app, "update-server-info");
        HttpServer host = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
        host.createContext("/", exchange -> {
            String file = exchange.getRequestURI().getPath().replaceFirst("/acme/app(\\.git)?/", "");
            byte[] body = Files.readAllBytes(Path.of(app, ".git", file));
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        host.start();
        try {
            String name = "127.0.0.1:" + host.getAddress().getPort() + "/acme/app";
            String secretUrl = "http://me:hunter2@" + name + ".git";
            git(app, "remote", "add", "origin", secretUrl);
            Scratch.write(
                    work.resolve("targets.txt"),
                    String.join(
                            "\n",
                            secretUrl,
                            secretUrl + " v1",
                            "http://" + name + "/ old",
                            "http://" + name + " " + head,
                            "file://" + app + " v1",
                            app + "/ " + tagged.substring(0, 9),
                            "../app main"));
            Cli cloning = runner.with("HC_CLONE", app);
            Ran failed = check(cloning.with("HC_FAULT", "error"), "--target", secretUrl);
            assertThat(failed.exiting(3).all()).contains("cannot clone").doesNotContain("hunter2");
            Scratch.write(calls, "");

            Ran ran = check(cloning, "--targets", "targets.txt", "--jobs", "1").ok();
            assertThat(runs()).containsExactly(head, tagged);
            assertThat(listed().findValuesAsText("repo")).containsExactly(name, name);
            String shown = report("show", listed().get(0).get("id").asText()).all();
            assertThat(ran.all() + shown).contains("[7/7]", "http://" + name).doesNotContain("hunter2");
            assertThat(check("--target", secretUrl, "--ref", "nope").exiting(2).err())
                    .contains("no branch or tag 'nope'");
        } finally {
            host.stop(0);
        }
    }

    @Test
    void targetsRunTogetherAndRacingRunnersShareEachRun() throws Exception {
        Scratch.write(work.resolve("t.txt"), repo("a", "Pass") + "\n" + repo("b", "Pass") + "\n" + repo("c", "Pass"));
        Cli together = runner.with("HC_TOGETHER", "3");
        assertThat(check(together, "--targets", "t.txt", "--jobs", "3", "--timeout", "20s")
                        .ok()
                        .err())
                .contains("[1/3]", "[3/3]");
        report("clear").ok();
        assertThat(Parallel.run(4, number -> check("--targets", "t.txt").code()))
                .containsOnly(0);
        assertThat(runs()).hasSize(6);
    }

    @Test
    void aFailureOfHcIsNeverCachedAndStopsNoOtherTarget() throws IOException {
        String app = repo("app", "Pass");
        for (String fault : List.of("error", "silence", "crash")) {
            assertThat(check(runner.with("HC_FAULT", fault), "--target", app)
                            .exiting(3)
                            .err())
                    .contains("hc failed");
        }
        assertThat(check(runner.with("HC_TOGETHER", "99"), "--target", app, "--timeout", "200ms")
                        .exiting(3)
                        .err())
                .contains("did not finish within 200ms");
        assertThat(listed()).isEmpty();
        assertThat(checked(3, "--target", repo("odd", "Unheard"), "--target", app)
                        .get("cached")
                        .asBoolean())
                .isFalse();
    }

    @Test
    void badInputIsRefusedBeforeHcRuns() throws IOException {
        String app = repo("app", "Pass");
        Files.createDirectory(Path.of(app, "src"));
        Map.of(
                        "--target=--upload-pack=x", "neither a URL nor a folder",
                        "--target=ext::x", "not a repository's URL",
                        "--target=nowhere", "no such folder",
                        "--target=../app/src", "top folder",
                        "--targets=none.txt", "no such file",
                        "--json", "--target: is missing")
                .forEach((argument, message) ->
                        assertThat(check(argument).exiting(2).err()).contains(message));
        Map.of(
                        "--ref=--output=x", "is not a branch",
                        "--ref=nope", "no branch, tag or commit",
                        "--hc=./none", "not an executable",
                        "--jobs=0", "from 1 to",
                        "--reviewed=none.txt", "no such file")
                .forEach((argument, message) -> assertThat(
                                check("--target", app, argument).exiting(2).err())
                        .contains(message));
        assertThat(runs()).isEmpty();
    }

    @Test
    void theActionAndTheGitLabJobRunThePackagedCommand() throws IOException {
        String app = repo("$(touch pwned) *app*", "Investigate");
        Path action = Program.CHECKOUT.resolve("integrations/github-action").toAbsolutePath();
        JsonNode yaml = new YAMLMapper().readTree(action.resolve("action.yml").toFile());
        JsonNode step = yaml.at("/runs/steps/0");
        Map<String, String> inputs =
                Map.of("url", node.url().toString(), "policy", "ci/Hipcheck.kdl", "targets", app + "\n", "jobs", "2");
        Program job = runner.with(
                        "PATH",
                        Path.of(Program.CACHELEDGER).getParent() + ":"
                                + runner.environment().get("PATH"))
                .process();
        Program github = job.with("GITHUB_ACTION_PATH", action.toString())
                .with("GITHUB_STEP_SUMMARY", "summary.md")
                .with("CACHELEDGER_URL", "");
        assertThat(step.get("env")).hasSameSizeAs(yaml.get("inputs"));
        for (Map.Entry<String, JsonNode> variable : step.get("env").properties()) {
            String input = variable.getValue().asText().replaceFirst("\\$\\{\\{ inputs\\.(\\S+) }}", "$1");
            assertThat(yaml.get("inputs").has(input)).isTrue();
            github = github.with(variable.getKey(), inputs.getOrDefault(input, ""));
        }
        github.run("bash", "-c", step.get("run").asText()).exiting(1);
        assertThat(work.resolve("summary.md")).content().contains("| \\$(touch pwned) \\*app\\*-");
        assertThat(work.resolve("pwned")).doesNotExist();

        Scratch.write(work.resolve("targets.txt"), repo("lib", "Pass"));
        JsonNode gitlab = new YAMLMapper()
                .readTree(Program.CHECKOUT
                        .resolve("integrations/gitlab/report-gate.yml")
                        .toFile())
                .get("dependency-reports");
        Ran ran = job.with("HIPCHECK_POLICY", "ci/Hipcheck.kdl")
                .with(
                        "HIPCHECK_TARGETS",
                        gitlab.at("/variables/HIPCHECK_TARGETS").asText())
                .run("sh", "-c", gitlab.at("/script/0").asText());
        assertThat(ran.ok().out()).contains("The gate passed: 1 report");
    }
}
