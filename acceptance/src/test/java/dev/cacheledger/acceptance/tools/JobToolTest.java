package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Oidc;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** A tool that is also run as CI jobs would: each with an ID token, and one line that sets it up. */
abstract class JobToolTest extends ToolTest {
    /** Builds with nothing but the variables of {@code cacheledger env}. */
    abstract String jobScript() throws IOException;

    /** A part of the path of the output, or null if the tool's entries list none. */
    abstract String listedOutput();

    /** Whether the tool says how long its work took. */
    boolean reportsDurations() {
        return false;
    }

    @Test
    void eachJobIsKnownByItsRunAndItsWorkIsWithdrawnByItsCommit() throws Exception {
        createProject();
        Cli admin = Oidc.cli(ns, Map.of("CACHELEDGER_TOKEN", Guarded.token("admin")));
        job("run_id=1&sha=bad");
        byte[] built = Files.readAllBytes(output());
        job("run_id=2");
        assertThat(output()).hasBinaryContent(built);

        JsonNode first = admin.run("runs", "1", "--json").ok().json();
        assertThat(first.get("writes").asInt()).isPositive();
        assertThat(first.get("missesByReason").fieldNames()).toIterable().containsExactly("absent");
        assertThat(first.get("timeSaved").isNull()).isTrue();
        assertThat(first.get("labels").toString())
                .isEqualTo(
                        "{\"commit\":\"bad\",\"ref\":\"refs/heads/main\",\"repo\":\"acme/app\",\"runner\":\"runner-7\"}");
        JsonNode second = admin.run("runs", "2", "--json").ok().json();
        assertThat(List.of(second.get("misses").asInt(), second.get("writes").asInt()))
                .containsOnly(0);
        assertThat(second.get("bytesServed").asLong()).isGreaterThan(2048);
        assertThat(second.at("/timeSaved/" + (reportsDurations() ? "reported" : "observed") + "/hits")
                        .asInt())
                .isOne();
        assertThat(second.at("/graph/upstream/0/from").asText()).isEqualTo("1");
        if (listedOutput() != null) {
            assertThat(admin.run(
                                    "explain",
                                    "--id",
                                    admin.run("runs", "2", "--hits", "--json")
                                            .json()
                                            .at("/hits/0/id")
                                            .asText())
                            .ok()
                            .out())
                    .contains(listedOutput(), "on runner-7 in run 1");
        }

        assertThat(admin.run("invalidate", "--label", "commit=bad").ok().out()).startsWith("Withdrew");
        job("run_id=3");
        assertThat(admin.run("runs", "3", "--misses").ok().out()).contains("invalidated by admin");
        assertThat(admin.run("runs", "3", "--json").json().get("hits").asInt()).isZero();
    }

    private void job(String claims) throws Exception {
        if (Files.exists(output())) {
            clean();
        }
        String exports = Oidc.cli(ns, Oidc.githubJob(Oidc.MAIN + "&" + claims))
                .with("RUNNER_NAME", "runner-7")
                .run("env")
                .ok()
                .out();
        Ran ran = Program.in(project)
                .with("EXPORTS", exports)
                .run("sh", "-c", "eval \"$EXPORTS\"; " + jobScript())
                .ok();
        assertThat(ran.all()).doesNotContain("cls_");
    }
}
