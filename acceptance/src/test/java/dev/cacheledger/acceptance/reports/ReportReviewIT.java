package dev.cacheledger.acceptance.reports;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Shortcode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("clients")
class ReportReviewIT extends ReportTest {
    @Test
    void theGateFailsUntilTheReportIsReviewed() throws IOException {
        String app = repo("app", "Investigate");
        JsonNode report = checked(1, "--target", app);
        String id = report.get("id").asText();
        String code = report.get("shortcode").asText();
        Scratch.write(work.resolve("summary.md"), "earlier\n");
        Ran failed = check(runner.with("GITHUB_STEP_SUMMARY", "summary.md"), "--target", app);
        assertThat(failed.exiting(1).out()).contains("report reviewed " + code, id + "  # ");
        assertThat(work.resolve("summary.md")).content().startsWith("earlier").contains(code, id + "  # ");
        assertThat(client.entry(new KeyId(id), ReadOptions.DEFAULT).alert()).isTrue();

        report("reviewed", code, "--note", "read it").ok();
        check("--target", app).ok();
        assertThat(report("show", id).err()).contains("read it");
        report("reviewed", id, "--revoke").ok();
        check("--target", app).exiting(1);
        report("reviewed", "--policy", "ci/Hipcheck.kdl", "--target", app, "--ref", "main", "--hc", hc.toString())
                .ok();
        check("--target", app).ok();
        assertThat(runs()).hasSize(1);
        report("reviewed", "f".repeat(64)).exiting(1);
        report("reviewed", "--target", app).exiting(2);
    }

    @Test
    void aChangeToAnyPartOfTheKeyAsksForReviewAgain() throws IOException {
        String app = repo("app", "Investigate");
        Set<String> ids = new HashSet<>(List.of(failThenReview(app)));
        for (Path file : List.of(work.resolve("ci/Hipcheck.kdl"), work.resolve("ci/Binary.kdl"), hc)) {
            Files.writeString(file, "\n", StandardOpenOption.APPEND);
            ids.add(failThenReview(app));
        }
        commit(app, "Investigate");
        ids.add(failThenReview(app));
        git(app, "remote", "add", "origin", "https://git.example/fork/app");
        ids.add(failThenReview(app));
        assertThat(ids).hasSize(6);
        Files.copy(work.resolve("ci/Hipcheck.kdl"), work.resolve("ci/Copy.kdl"));
        report("check", "--policy", "ci/Copy.kdl", "--target", app).exiting(1);
    }

    private String failThenReview(String target) throws IOException {
        String id = checked(1, "--target", target).get("id").asText();
        Scratch.write(work.resolve("reviewed.txt"), id);
        check("--target", target).ok();
        report("reviewed", id).ok();
        return id;
    }

    @Test
    void aLineLetsOnlyItsOwnRunThroughAndIsRecordedWithoutTheReviewRole() throws IOException {
        String app = repo("app", "Investigate");
        Cli ci = holding("writer").with("GITHUB_RUN_ID", "77");
        String code = check(ci, "--target", app, "--json")
                .exiting(1)
                .json()
                .at("/reports/0/shortcode")
                .asText();
        assertThat(ci.run("report", "reviewed", code).exiting(3).err()).contains("review");
        Files.writeString(
                work.resolve("reviewed.txt"),
                "# Read by the team\r\n\r\n " + code + " # ok\r\n",
                StandardCharsets.UTF_16);
        assertThat(check(ci, "--target", app).ok().out()).contains("reviewed (reviewed.txt:3)");
        JsonNode shown =
                holding("reader").run("report", "show", code, "--json").ok().json();
        assertThat(shown.at("/uses/0/actor").asText() + " "
                        + shown.at("/uses/0/run").asText())
                .isEqualTo("writer 77");
        assertThat(shown.get("reviewed").asBoolean()).isFalse();
        Files.delete(work.resolve("reviewed.txt"));
        check(ci, "--target", app).exiting(1);
    }

    @Test
    void aRunnerThatMayOnlyReadStillGetsAVerdict() throws IOException {
        String app = repo("app", "Investigate");
        Ran failed = check(holding("reader"), "--target", app).exiting(1);
        assertThat(failed.err()).contains("will not be cached");
        Scratch.write(
                work.resolve("reviewed.txt"),
                failed.out().lines().filter(line -> line.contains("  # ")).collect(Collectors.joining()));
        assertThat(check(holding("reader"), "--target", app).ok().err()).contains("is not recorded");
        assertThat(runs()).hasSize(2);
    }

    @Test
    void aReviewerApprovesAPullRequestsReportForEveryone() throws IOException {
        String app = repo("app", "Investigate");
        String code = check(holding("pr"), "--target", app, "--json")
                .exiting(1)
                .json()
                .at("/reports/0/shortcode")
                .asText();
        assertThat(holding("reviewer").run("report", "show", code).exiting(1).err())
                .contains("in the scope pr");
        holding("reviewer").run("report", "reviewed", code).ok();
        check(holding("pr"), "--target", app).ok();
        check(holding("writer"), "--target", app).ok();
        assertThat(runs()).hasSize(1);
    }

    @Test
    void aShortOrAmbiguousCodeApprovesNothingAndSaysWhy() throws IOException {
        String app = repo("app", "Investigate");
        String id = checked(1, "--target", app).get("id").asText();
        Scratch.write(work.resolve("reviewed.txt"), "app-" + id.substring(0, 6) + "\nlib-" + id.substring(0, 7));
        assertThat(check("--target", app).exiting(1).err())
                .contains("reviewed.txt:1 approves nothing", "at least 7 lowercase hex digits");

        // Two commits whose keys share a shortcode, which a birthday search finds in about 20,000 tries.
        Map<String, String> parts =
                new HashMap<>(client.entry(new KeyId(id), ReadOptions.DEFAULT).parts());
        String url = "http://127.0.0.1/acme/app";
        parts.put("repo", "127.0.0.1/acme/app");
        Map<String, Key> byCode = new HashMap<>();
        Key one;
        Key other;
        do {
            parts.put("commit", "%040d".formatted(byCode.size() + 1));
            one = client.key(parts);
            other = byCode.put(one.id().hex().substring(0, 7), one);
        } while (other == null);
        byte[] report = client.get(new KeyId(id)).orElseThrow();
        client.put(one, report);
        Scratch.write(work.resolve("reviewed.txt"), "app-" + one.id().hex().substring(0, 7));
        check("--target", url, "--ref", parts.get("commit")).ok();
        client.put(other, report);
        assertThat(check("--target", url, "--ref", parts.get("commit"))
                        .exiting(1)
                        .err())
                .contains(
                        "approves nothing",
                        "is ambiguous",
                        Shortcode.of(other, List.of(one)).toString());
    }

    @Test
    void reportsAreDeletedByIdByFiltersOrAllAndNothingElseIs() throws IOException {
        String app = repo("app", "Pass");
        String lib = repo("lib", "Pass");
        git(app, "tag", "v1");
        commit(app, "Pass");
        Key other = client.key(Map.of("repo", app));
        client.put(other, utf8("kept"));
        Files.copy(work.resolve("ci/Hipcheck.kdl"), work.resolve("ci/Copy.kdl"));
        Path newer = Files.copy(hc, root.resolve("newer"), StandardCopyOption.COPY_ATTRIBUTES);
        Files.writeString(newer, "\n", StandardOpenOption.APPEND);
        Scratch.write(work.resolve("t.txt"), app + "\n" + app + " v1\n" + lib);
        check("--targets", "t.txt").ok();
        check("--targets", "t.txt", "--hc", newer.toString()).ok();
        report("check", "--targets", "t.txt", "--policy", "ci/Copy.kdl").ok();
        assertThat(report("list").out().lines()).hasSize(10);

        deletes(1, "--hc", "--policy", "ci/Copy.kdl", "--target", app, "--ref", "v1");
        deletes(3, "--target", lib);
        deletes(2, "--hc", newer.toString());
        Files.delete(work.resolve("ci/Copy.kdl"));
        deletes(1, "--policy", "ci/Copy.kdl");
        String code = listed().get(0).get("shortcode").asText();
        deletes(1, code);
        report("show", code).exiting(1);
        report("delete", other.id().hex()).exiting(1);
        report("delete").exiting(2);
        report("delete", "--ref", "v1").exiting(2);
        report("delete", "--all", "--hc").exiting(2);
        report("delete", "--all").exiting(1);
        deletes(1, "--all", "-y");
        assertThat(read(other)).isEqualTo("kept");
    }

    private void deletes(int count, String... arguments) throws IOException {
        int before = listed().size();
        assertThat(report(Program.join(List.of("delete"), arguments)).ok().out())
                .startsWith("Deleted " + count + " report");
        assertThat(listed()).hasSize(before - count);
    }

    /** The runner, on the node that has tokens. */
    private Cli holding(String token) {
        return runner.with("CACHELEDGER_URL", Guarded.node().url().toString())
                .with("CACHELEDGER_TOKEN", Guarded.token(token));
    }
}
