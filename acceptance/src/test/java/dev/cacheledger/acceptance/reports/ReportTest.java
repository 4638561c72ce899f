package dev.cacheledger.acceptance.reports;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;

/** A test of {@code cacheledger report}, in a checkout with a policy, and with a stand-in for Hipcheck on the PATH. */
abstract class ReportTest extends NodeTest {
    final Path root = Scratch.folder("report");
    final Path work = root.resolve("work");
    final Path hc = root.resolve("bin/hc");
    final Path calls = root.resolve("calls");
    final Path hcCache = root.resolve("hc-cache");
    final Cli runner = cli.in(work)
            .with("PATH", hc.getParent() + ":" + System.getenv("PATH"))
            .with("HC_CACHE", hcCache.toString())
            .with("HC_CALLS", calls.toString());

    @BeforeEach
    void checkOut() throws IOException {
        Scratch.write(hc, Files.readString(Path.of("src/test/resources/report/hc.sh")));
        assertThat(hc.toFile().setExecutable(true)).isTrue();
        Scratch.write(calls, "");
        checkOut(work);
    }

    void checkOut(Path folder) throws IOException {
        Files.createDirectories(folder.resolve(".git"));
        Scratch.write(folder.resolve("ci/Hipcheck.kdl"), "analysis \"binary\" { binary-file #rel(\"Binary.kdl\") }");
        Scratch.write(folder.resolve("ci/Binary.kdl"), "format \"exe\"");
    }

    /** A repository beside the checkout, with one commit. */
    String repo(String name, String verdict) throws IOException {
        git(root.toString(), "init", "-q", "-b", "main", "--", name);
        String repo = root.resolve(name).toString();
        commit(repo, verdict);
        return repo;
    }

    String commit(String repo, String verdict) throws IOException {
        Scratch.write(Path.of(repo, "VERDICT"), verdict);
        git(repo, "add", ".");
        git(repo, "commit", "-q", "--allow-empty", "-m", repo);
        return git(repo, "rev-parse", "HEAD");
    }

    String git(String folder, String... arguments) {
        return Program.in(Path.of(folder))
                .run(Program.join(
                        List.of("git", "-c", "user.name=test", "-c", "user.email=test@example.com"), arguments))
                .ok()
                .out()
                .strip();
    }

    static Ran check(Cli cli, String... arguments) {
        return cli.run(Program.join(List.of("report", "check", "--policy", "ci/Hipcheck.kdl"), arguments));
    }

    Ran check(String... arguments) {
        return check(runner, arguments);
    }

    Ran report(String... arguments) {
        return runner.run(Program.join(List.of("report"), arguments));
    }

    /** The one report of a check. */
    JsonNode checked(int exitCode, String... arguments) throws IOException {
        JsonNode reports = check(Program.join(List.of("--json"), arguments))
                .exiting(exitCode)
                .json()
                .get("reports");
        assertThat(reports).hasSize(1);
        return reports.get(0);
    }

    JsonNode listed() throws IOException {
        return report("list", "--json").ok().json().get("reports");
    }

    /** The commits that hc was run on. */
    List<String> runs() throws IOException {
        return Files.readAllLines(calls);
    }
}
