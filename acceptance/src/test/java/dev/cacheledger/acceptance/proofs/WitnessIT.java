package dev.cacheledger.acceptance.proofs;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Endpoint;
import dev.cacheledger.acceptance.fixture.Gateway;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.ServerProcess;
import dev.cacheledger.api.Json;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.Test;

/** What an operator can do with the data folder of a stopped server. */
class WitnessIT {
    private final Path folder = Scratch.folder("witness");
    private final Path data = folder.resolve("data");
    private final Path state = folder.resolve("state.json");

    @Test
    void aLogThatWasCutShortRolledBackOrEditedIsCaught() throws IOException {
        try (ServerProcess server = ServerProcess.start(data)) {
            put(server, "a", "b");
            assertThat(witness(server).ok().out()).contains("first checkpoints, of 2 events");
            server.stop().ok();
        }
        assertThat(Files.getPosixFilePermissions(data.resolve("log-key.pem")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        Program.in(folder).run("cp", "-a", "data", "backup").ok();
        try (ServerProcess server = ServerProcess.start(data)) {
            put(server, "c", "d");
            assertThat(witness(server).ok().out()).contains("from 2 to 4 events");
        }
        String witnessed = Files.readString(state);

        try (ServerProcess restored = ServerProcess.start(folder.resolve("backup"))) {
            assertThat(witness(restored).exiting(1).err()).contains("is shorter than it was");
            put(restored, "c", "d");
            assertThat(witness(restored).exiting(1).err())
                    .as("at the same size")
                    .contains("has forked");
            put(restored, "e");
            assertThat(witness(restored).exiting(1).err()).as("and beyond it").contains("has forked");
            assertThat(restored.cli("a")
                            .run("explain", "e", "--witness", state.toString())
                            .exiting(1)
                            .out())
                    .contains("does not follow the one that was witnessed");
            try (Gateway evasive = new Gateway(restored.url())) {
                evasive.rule = method -> evasive.requests.contains("GET consistency") ? 410 : Gateway.PASS;
                assertThat(witness(evasive).exiting(1).err()).contains("withholds a proof");
            }
        }

        backdateTheFirstEvent();
        Scratch.delete(data.resolve("state"));
        try (ServerProcess edited = ServerProcess.start(data)) {
            edited.cli("a").run("verify").ok();
            assertThat(witness(edited).exiting(1).err()).contains("has forked");
        }
        assertThat(state).hasContent(witnessed);
        assertThat(Json.MAPPER
                        .readTree(folder.resolve("state.json.evidence").toFile())
                        .get("saved"))
                .isEqualTo(Json.MAPPER.readTree(witnessed));
    }

    private Ran witness(Endpoint server) {
        return server.cli("a").run("witness", "--state", state.toString());
    }

    private static void put(Endpoint server, String... keys) {
        Stream.of(keys)
                .forEach(key -> server.cli("a").run("put", key, "--value", key).ok());
    }

    /** A batch of Kafka's has its length at byte 8, a checksum of the rest at 17, and its append time at 35. */
    private void backdateTheFirstEvent() throws IOException {
        Path segment = Scratch.files(data.resolve("kafka")).stream()
                .filter(file -> file.toString().matches(".*/cacheledger.events-0/0+\\.log"))
                .findFirst()
                .orElseThrow();
        byte[] bytes = Files.readAllBytes(segment);
        ByteBuffer batch = ByteBuffer.wrap(bytes);
        batch.putLong(35, batch.getLong(35) - 1000);
        CRC32C checksum = new CRC32C();
        checksum.update(bytes, 21, 12 + batch.getInt(8) - 21);
        batch.putInt(17, (int) checksum.getValue());
        Files.write(segment, bytes);
    }
}
