package dev.cacheledger.acceptance.promises;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Endpoint;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.ServerProcess;
import dev.cacheledger.acceptance.fixture.TestNode;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What each release stored opens whole. {@code golden/make.sh} made these files, which are never made again. */
class GoldenIT {
    private static final Path GOLDEN = Path.of("src/test/resources/golden");
    private static final String NS = "golden";

    @TempDir
    Path folder;

    @Test
    void aDataFolderOpensWithItsLogStateBlobsAndTrail() throws IOException {
        unpackTheDataFolder("v1");
        try (ServerProcess server = ServerProcess.start(
                folder.resolve("data"),
                "--config",
                folder.resolve("config.yaml").toString(),
                "--max-size",
                "1GiB")) {
            assertThat(server.cli(NS).run("readers", "--writer", "first").ok().out())
                    .contains("early-reader");
            assertWhole(server);
        }
    }

    @Test
    void aDataFolderCanStartToForget() throws IOException {
        unpackTheDataFolder("v1");
        Path config =
                Files.writeString(folder.resolve("config.yaml"), "\nhistory: {keep: 1s}", StandardOpenOption.APPEND);
        try (ServerProcess server =
                ServerProcess.start(folder.resolve("data"), "--config", config.toString(), "--max-disk", "512MiB")) {
            Cli cli = server.cli(NS);
            Awaitility.await().until(() -> cli.run("explain", "leased").code() == 1);
            assertThat(Stream.of("raced", "withdrawn")
                            .map(key -> cli.run("get", key).out()))
                    .containsExactly("reviewed", "");
            cli.run("verify").ok();
        }
    }

    @Test
    void aFolderThatHasForgottenOpensFromItsSnapshotsWithItsArchiveLabelsAndKey() throws IOException {
        unpackTheDataFolder("v2");
        Scratch.delete(folder.resolve("data/state"));
        try (ServerProcess server = ServerProcess.start(
                folder.resolve("data"),
                "--config",
                folder.resolve("config.yaml").toString(),
                "--max-size",
                "1GiB")) {
            assertWhole(server);
            Cli old = server.cli("old");
            assertThat(old.run("list", "--label", "commit=2").ok().out()).contains("key=kept");
            old.run("explain", "cold").exiting(1);
            assertThat(old.run("log", "--archive", "--label", "commit=1").ok().out())
                    .contains("key=cold");
            old.run("witness", "--state", folder.resolve("witness").toString()).ok();
            assertThat(server.cli("job").run("runs", "job-1").ok().out()).contains("commit=3", "Hits        1");
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"v1", "v2"})
    void anExportImports(String version) throws IOException {
        Path file = folder.resolve("export.tar");
        try (InputStream in = unzipped("export-" + version + ".tar.gz")) {
            Files.copy(in, file);
        }
        try (TestNode node = new TestNode("").start()) {
            node.cli(NS).run("import", file.toString()).ok();
            assertWhole(node);
        }
    }

    private void unpackTheDataFolder(String version) throws IOException {
        try (TarArchiveInputStream tar = new TarArchiveInputStream(unzipped("data-" + version + ".tar.gz"))) {
            for (TarArchiveEntry member = tar.getNextEntry(); member != null; member = tar.getNextEntry()) {
                Path file = folder.resolve(member.getName());
                Files.createDirectories(member.isDirectory() ? file : file.getParent());
                if (!member.isDirectory()) {
                    Files.copy(tar, file);
                }
            }
        }
    }

    private static void assertWhole(Endpoint server) throws IOException {
        assertThat(server.http().get("/v1/log/0/checkpoint").text()
                        + server.http().get("/v1/log/1/checkpoint").text())
                .as("a tree over the release's events")
                .containsPattern("\n[1-9]\\d*\n");
        Cli cli = server.cli(NS);
        cli.run("verify").ok();
        assertThat(Stream.of("raced", "alias", "withdrawn", "leased")
                        .map(key -> cli.run("get", key).out()))
                .containsExactly("reviewed", "reviewed", "", "under a lease");
        assertThat(cli.run("get", "large", "--attr", "arch=arm64").ok().out()).isEqualTo("x".repeat(5000));
        assertThat(cli.run("explain", "withdrawn").exiting(1).out()).contains("invalidated by ops (bad disk)");
        JsonNode renewals = cli.run("history", "renewed", "--json").ok().json().get("events");
        String late = renewals.get(renewals.size() - 3).get("time").asText();
        assertThat(cli.run("get", "renewed", "--at", late).exiting(1).err()).contains("invalidated");
        assertThat(cli.run("get", "renewed").ok().out()).isEqualTo("clean");
    }

    private static InputStream unzipped(String name) throws IOException {
        return new GZIPInputStream(Files.newInputStream(GOLDEN.resolve(name)));
    }
}
