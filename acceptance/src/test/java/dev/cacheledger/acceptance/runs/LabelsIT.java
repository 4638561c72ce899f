package dev.cacheledger.acceptance.runs;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.model.Digest;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LabelsIT extends FleetTest {
    @Test
    void aLabelFindsAndWithdrawsWhereverAWriterDoes() {
        for (String runner : List.of("runner-7", "runner-8")) {
            String basic = Base64.getEncoder().encodeToString((runner + ":" + Guarded.token("writer")).getBytes(UTF_8));
            node.http()
                    .with("Authorization", "Basic " + basic)
                    .put("/gradle/" + ns + "/" + runner.replace("runner-", "a"), "x");
        }
        job("reader").get("/gradle/" + ns + "/a7");
        assertThat(Stream.of("list", "log", "readers")
                        .map(command -> cli.run(command, "--label", "runner=runner-7")
                                .ok()
                                .out()))
                .allMatch(table -> table.lines().count() == 2);
        assertThat(cli.run("invalidate", "--label", "runner=runner-7", "--dry-run")
                        .ok()
                        .out())
                .contains("1 claim under 1 key", "Served to:");
        assertThat(cli.run("invalidate", "-n", "elsewhere", "--label", "runner=runner-7")
                        .ok()
                        .out())
                .contains("Nothing matched", ns);

        cli.run("invalidate", "--label", "runner=runner-7").ok();
        assertThat(Stream.of("a7", "a8")
                        .map(key -> admin.get("/gradle/" + ns + "/" + key).status()))
                .containsExactly(404, 200);
        assertThat(cli.run("log").ok().out()).contains("label.runner=runner-7");
    }

    @Test
    void aLabelThatIsGivenComesBeforeTheUserNameAndABadOneIsRefused() {
        cli.run("put", "k", "--value", "x", "--label", "runner=r1", "--label", "team=web")
                .ok();
        assertThat(cli.run("list", "--label", "runner=r1", "--label", "team=web")
                        .ok()
                        .out())
                .contains("key=k");
        assertThat(Stream.of("run=1", "a=", "a=" + "x".repeat(257))
                        .map(label -> admin.put(value("k&label." + label), "x").status()))
                .containsOnly(400);
    }

    @Test
    void runnersThatDisagreeUnderOneTokenAreAConflictThatNamesTheOutputs() {
        String action = "/bazel/" + ns + "/ac/" + "1".repeat(64);
        for (String stamp : List.of("monday", "tuesday")) {
            job("same").put(value("own&mode=replace"), stamp);
            Http job = job(stamp);
            job.put(
                    action,
                    "{\"outputFiles\":[" + file(job, "lib.a", "x".repeat(3000)) + "," + file(job, "stamp.h", stamp)
                            + "]}");
        }
        assertThat(cli.run("conflicts").ok().out())
                .hasLineCount(3)
                .contains("writer on monday in run monday", "stamp.h")
                .doesNotContain("lib.a", "key=own");
        assertThat(cli.run("explain", "-p", "tool=bazel", "-p", "key=" + "1".repeat(64))
                        .ok()
                        .out())
                .contains("2 outputs, of 2.9 KiB", "lib.a", "differ in stamp.h");
    }

    @Test
    void theOutputsOfAnotherScopesValueAreNotShown() {
        Http pr = node.http().bearing(Guarded.token("pr"));
        pr.put("/bazel/" + ns + "/ac/" + "2".repeat(64), "{\"outputFiles\":[" + file(pr, "private.txt", "x") + "]}");
        String outputs = api + "/outputs?part.tool=bazel&part.key=" + "2".repeat(64);
        assertThat(pr.get(outputs).text()).contains("private.txt");
        assertThat(admin.get(outputs).json().get("values")).isEmpty();
    }

    private String file(Http job, String path, String content) {
        String hash = Digest.of(content.getBytes(UTF_8)).hex();
        job.put("/bazel/" + ns + "/cas/" + hash, content);
        return "{\"path\":\"%s\",\"digest\":{\"hash\":\"%s\",\"sizeBytes\":%d}}"
                .formatted(path, hash, content.length());
    }
}
