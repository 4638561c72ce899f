package dev.cacheledger.acceptance.reports;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Mode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** The gate against Hipcheck's habits: its shared checkout, its rules for targets and its errored analyses. */
@Tag("clients")
class ReportHipcheckIT extends ReportTest {
    @Test
    void refsAndNamesakesThatRunTogetherEachGetTheirOwnVerdict() throws IOException {
        String lib = repo("a/lib", "Pass");
        git(lib, "tag", "v1");
        String bad = commit(lib, "Investigate");
        Scratch.write(work.resolve("t.txt"), lib + " v1\n" + lib + "\n" + repo("b/lib", "Pass"));
        JsonNode reports = check(runner.with("HC_TOGETHER", "3"), "--targets", "t.txt", "--json", "--timeout", "1m")
                .exiting(1)
                .json()
                .get("reports");
        assertThat(reports).hasSize(3);
        assertThat(reports)
                .filteredOn(report -> report.get("needsReview").asBoolean())
                .extracting(report -> report.get("commit").asText())
                .containsExactly(bad);
        assertThat(downloads()).hasSize(3).allMatch(folder -> Path.of(folder).startsWith(hcCache));

        report("clear").ok();
        check("--targets", "t.txt", "--jobs", "3").exiting(1);
        assertThat(downloads()).hasSize(3).noneMatch(folder -> Files.exists(Path.of(folder, "clones")));
    }

    @Test
    void anotherProcessKeepsItsFolderAndACrashFreesTheSlotButNotTheFolder() throws IOException {
        String lib = repo("a/lib", "Pass");
        try (Program.Running other = runner.with("HC_TOGETHER", "99")
                .process()
                .start(Program.CACHELEDGER, "report", "check", "--policy", "ci/Hipcheck.kdl", "--target", lib)) {
            await().atMost(Duration.ofMinutes(1)).until(() -> runs().size() == 1);
            List<ProcessHandle> orphans = other.process().descendants().toList();
            try {
                check("--target", repo("b/lib", "Investigate")).exiting(1);
                assertThat(Path.of(downloads().get(0), "clones/local/lib/VERDICT"))
                        .hasContent("Pass");
                other.process().destroyForcibly().onExit().join();
                check("--target", repo("c/lib", "Pass")).ok();
            } finally {
                orphans.forEach(ProcessHandle::destroyForcibly);
            }
        }
        assertThat(downloads()).hasSize(3).doesNotHaveDuplicates();
        assertThat(Path.of(downloads().get(0)))
                .doesNotExist()
                .hasParentRaw(Path.of(downloads().get(2)).getParent());
    }

    @Test
    void installedPluginsAreNotDownloadedAgain() throws IOException {
        Scratch.write(hcCache.resolve("plugins/mitre/git/0.5.0/plugin.kdl"), "");
        check("--target", repo("app", "Pass")).ok();
        assertThat(root.resolve("calls.plugins")).doesNotExist();
    }

    @Test
    void aCacheFolderThatCannotBeWrittenFailsNothing() throws IOException {
        Scratch.write(hcCache, "a file");
        assertThat(check("--target", repo("app", "Pass")).ok().err()).contains("temporary cache folder");
        assertThat(Path.of(downloads().get(0))).doesNotExist();
    }

    @Test
    void everyFormOfTargetReachesHc() throws IOException {
        String lib = repo("acme/lib", "Pass");
        String sbom = repo("acme/lib.spdx", "Pass");
        // Git finds these hosts' repositories in the scratch folder, and may use no network.
        Scratch.write(root.resolve("gitconfig"), """
                [url "ROOT/"]
                insteadOf = https://forge.example/
                insteadOf = ssh://git@forge.example/
                insteadOf = git@forge.example:
                insteadOf = ssh://me@plain.example/~/
                insteadOf = me@plain.example:
                """.replace("ROOT", root.toString()));
        Cli offline = runner.with("GIT_CONFIG_GLOBAL", root + "/gitconfig").with("GIT_ALLOW_PROTOCOL", "file");
        for (String target : List.of(
                "https://forge.example/acme/lib",
                "git+https://forge.example/acme/lib",
                "ssh://git@forge.example/acme/lib",
                "git+ssh://git@forge.example/acme/lib",
                "git@forge.example:acme/lib",
                "me@plain.example:acme/lib",
                "https://forge.example/acme/lib.spdx",
                "file://" + lib,
                "git+file://" + lib,
                sbom)) {
            assertThat(check(offline, "--target", target).ok().err()).contains("running hc");
            report("delete", "--target", target).ok();
        }
    }

    @Test
    void aReportOnAnotherCommitIsAFailure() throws IOException {
        Ran ran = check(runner.with("HC_FAULT", "elsewhere"), "--target", repo("app", "Pass"));
        assertThat(ran.exiting(3).err()).contains("in place of " + runs().get(0));
        assertThat(listed()).isEmpty();
    }

    @Test
    void aReportWithErroredAnalysesCountsOnlyForItsOwnRun() throws IOException {
        String app = repo("app", "Investigate");
        Cli tokenless = runner.with("HC_FAULT", "errored");
        assertThat(check(tokenless, "--target", app).ok().all())
                .contains(
                        "not cached, because analyses errored: mitre/review (query failed: no API token)",
                        "pass, 1 errored, not cached",
                        "1 with errored analyses");
        JsonNode report =
                check(tokenless, "--target", app, "--json").ok().json().at("/reports/0");
        assertThat(report.get("stored")).hasToString("false");
        assertThat(report.get("errored"))
                .hasToString("[{\"analysis\":\"mitre/review\",\"message\":\"query failed: no API token\"}]");

        Cli doubting = tokenless.with("HC_VERDICT", "Investigate");
        assertThat(check(doubting, "--target", app).exiting(1).out()).doesNotContain("report reviewed");
        Scratch.write(work.resolve("reviewed.txt"), report.get("id").asText());
        check(doubting, "--target", app).ok();
        Files.delete(work.resolve("reviewed.txt"));

        assertThat(listed()).isEmpty();
        assertThat(checked(1, "--target", app).get("stored")).hasToString("true");
    }

    @Test
    void aStoredPassWithErroredAnalysesIsReplaced() throws IOException {
        String app = repo("app", "Investigate");
        String id = storeErrored(app, "Pass");
        assertThat(report("show", id).ok().err()).containsPattern("Errored +mitre/fuzz \\(rate limit\\)");
        assertThat(check("--target", app).exiting(1).err()).contains("the cached report is incomplete");
        JsonNode again = checked(1, "--target", app);
        assertThat(again.get("cached")).hasToString("true");
        assertThat(again.get("errored")).isEmpty();
    }

    @Test
    void aStoredInvestigateWithErroredAnalysesOutranksAnotherIncompleteRunAndCanBeReviewed() throws IOException {
        String app = repo("app", "Investigate");
        String id = storeErrored(app, "Investigate");
        check(runner.with("HC_FAULT", "errored"), "--target", app).exiting(1);
        report("reviewed", id).ok();
        assertThat(check("--target", app).ok().out()).contains("1 errored");
        assertThat(runs()).hasSize(2);
    }

    /** Stores a report as version 0.1.0 did, whatever had errored, and returns its id. */
    private String storeErrored(String target, String verdict) throws IOException {
        String id = checked(1, "--target", target).get("id").asText();
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(utf8("""
                    {"errored": [{"analysis": "mitre/fuzz", "error": {"msg": "rate limit"}}],
                     "recommendation": {"kind": "%s"}}""".formatted(verdict)));
        }
        client.put(new KeyId(id), packed.toByteArray(), PutOptions.DEFAULT.withMode(Mode.REPLACE));
        return id;
    }

    /** The cache folders into which hc had to download its plugin. */
    private List<String> downloads() throws IOException {
        return Files.readAllLines(root.resolve("calls.plugins"));
    }
}
