package dev.cacheledger.acceptance.incidents;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.RandomEvents;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.ServerProcess;
import dev.cacheledger.acceptance.fixture.Tamper;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.api.Json;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LeaseOptions;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.client.Turn;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Expect;
import dev.cacheledger.model.Key;
import dev.cacheledger.producer.LedgerProducer;
import dev.cacheledger.wire.EventFiles;
import dev.cacheledger.wire.Topics;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.avro.file.DataFileStream;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReplayIT extends NodeTest {
    @TempDir
    Path folder;

    @Test
    void verifyCatchesATamperedStoreAndADamagedBlobAndRebuildGivesTheFirstDigestBack() throws Exception {
        Path data = folder.resolve("data");

        Key key = client.key("k");
        String digest;
        try (ServerProcess server = ServerProcess.start(data)) {
            server.client(ns, "a").put(key, Scratch.bytes(1, 9000));
            server.client(ns, "a").put(client.key("other"), utf8("x"));
            digest = server.cli(ns)
                    .run("verify", "--json")
                    .ok()
                    .json()
                    .get("digest")
                    .asText();

            // The damage keeps the file's size and time, so only a full check can find it.
            Path blob = Scratch.files(data.resolve("blobs")).get(0);
            FileTime modified = Files.getLastModifiedTime(blob);
            Files.setLastModifiedTime(Files.write(blob, new byte[9000]), modified);
            assertThat(server.cli(ns).run("verify").exiting(1).out())
                    .contains(blob.getFileName() + " did not match its digest");

            server.stop().ok();
        }
        Tamper.deleteEntry(data, Topics.DEFAULT, key, 1);
        try (ServerProcess server = ServerProcess.start(data)) {
            assertThat(server.cli(ns).run("verify").exiting(1).out())
                    .contains("the entry " + key.id() + " in " + ns + " is missing from the state");
            server.stop().ok();
        }
        assertThat(Program.in(folder)
                        .run(Program.CACHELEDGER, "rebuild", "--data", data.toString())
                        .ok()
                        .out())
                .contains("Folded 2 events", digest);
    }

    @Test
    void anImportIntoMorePartitionsKeepsTimesActorsOrderAndEveryWinnerAndResumes() throws IOException {
        RandomEvents world = new RandomEvents(99, client.namespace());
        try (LedgerProducer producer = node.producer("unused")) {
            Stream.generate(world::next)
                    .limit(150)
                    .forEach(event -> producer.append(new Event(event.eventId(), event.author(), event.change(), null))
                            .join());
        }
        Key large = client.key("large");
        try (Turn turn = client.lease(large, LeaseOptions.DEFAULT)) {
            client.put(large, Scratch.bytes(1, 100_000), PutOptions.DEFAULT.withLease(turn.token()));
        }
        Path file = export("-n", ns);
        List<Key> keys = Stream.concat(world.keys.stream(), Stream.of(large)).toList();
        ReadOptions then = ReadOptions.DEFAULT.withAt(Instant.now());

        try (TestNode target = new TestNode("", "--partitions", "5").start()) {
            Path cut = Files.write(
                    folder.resolve("cut.tar"), Arrays.copyOf(Files.readAllBytes(file), (int) Files.size(file) - 3000));
            assertThat(target.cli(ns).run("import", cut.toString()).exiting(2).err())
                    .contains("cut.tar: is truncated");
            assertThat(target.data.resolve("blobs")).isEmptyDirectory();

            new AuditClient(target.client(ns, "interrupted"))
                    .importEvents(
                            EventFiles.write(EventFiles.read(member(file, "events/000000001.avro"))
                                    .subList(0, 60)),
                            false);
            assertThat(target.cli(ns).run("import", file.toString()).ok().out()).contains("had taken effect already");

            LedgerClient imported = target.client(ns, "reader");
            assertThat(imported.entries(keys, then)).isEqualTo(client.entries(keys, then));
            assertThat(keys)
                    .allSatisfy(key -> assertThat(imported.history(key))
                            .isEqualTo(client.history(key).toList()));
            assertThat(imported.get(large)).contains(Scratch.bytes(1, 100_000));
            target.cli(ns).run("verify").ok();
        }
        assertThat(cli.run(
                                "import",
                                export("-n", ns, "--until", "1970-01-02T00:00:00Z")
                                        .toString())
                        .exiting(3)
                        .err())
                .contains("import into a new one");
        try (var events = new DataFileStream<>(
                new ByteArrayInputStream(member(file, "events/000000001.avro")), new GenericDatumReader<>())) {
            assertThat(events.next().toString()).contains("\"namespace\": \"" + ns + "\"");
        }
    }

    @Test
    void anExportCanLeaveOutAWriterAndWhatCameLaterButNeverAPurge() throws IOException {
        Key key = client.key("k");
        as("bad").put(key, Scratch.bytes(1, 9000));
        as("good").put(key, utf8("refused"), PutOptions.DEFAULT.withExpect(Expect.NONE));
        as("good").put(key, utf8("runner-up"));
        Instant until =
                after(as("good").put(client.key("secret"), utf8("leaked")).time());
        as("good").put(client.key("later"), utf8("x"));
        as("bad").purge(Invalidation.of(client.key("secret")));
        Path file = export("-n", ns, "--without-writer", "bad", "--until", until.toString());
        try (TestNode target = new TestNode("", "--partitions", "1").start()) {
            assertThat(target.cli(ns).run("import", file.toString()).ok().out()).contains("3 events and 0 blobs");
            assertThat(Stream.of("k", "secret", "later")
                            .map(name -> target.cli(ns).run("get", name).out()))
                    .containsExactly("runner-up", "", "");
        }
    }

    @Test
    void restoreWritesTheWinnersOfAMomentWithAnIndex() throws IOException {
        Key key = client.key("../escape");
        client.put(key, utf8("x86"), PutOptions.DEFAULT.withAttributes(Map.of("arch", "x86")));
        Instant then = after(client.put(key, utf8("arm"), PutOptions.DEFAULT.withAttributes(Map.of("arch", "arm")))
                .time());
        client.invalidate(Invalidation.all());
        cli.run("restore", "--to", folder.toString(), "--at", then.toString()).ok();
        List<String> lines = Files.readAllLines(folder.resolve("index.jsonl"));
        assertThat(lines).hasSize(2).allSatisfy(text -> {
            JsonNode line = Json.MAPPER.readTree(text);
            assertThat(folder.resolve(line.get("path").asText()))
                    .hasContent(line.at("/attributes/arch").asText());
        });
        assertThat(cli.run("restore", "--to", folder.toString()).exiting(2).err())
                .contains("is not empty");
    }

    private Path export(String... options) throws IOException {
        Path file = Files.createTempFile(folder, "export", ".tar");
        cli.run(Program.join(List.of("export", file.toString()), options)).ok();
        return file;
    }

    private static byte[] member(Path archive, String name) throws IOException {
        try (TarArchiveInputStream tar = new TarArchiveInputStream(Files.newInputStream(archive))) {
            while (!tar.getNextEntry().getName().equals(name)) {
                assertThat(tar.getCurrentEntry().isFile()).isTrue();
            }
            return tar.readAllBytes();
        }
    }

    @Test
    void longJobsDrawProgressAtATerminalAndNowhereElse() {
        client.put(client.key("k"), Scratch.bytes(1, 9000));
        String archive = folder.resolve("all.tar").toString();
        Function<String, List<String[]>> jobs =
                to -> List.of(new String[] {"verify"}, new String[] {"export", "-n", ns, archive}, new String[] {
                    "restore", "--to", folder.resolve(to).toString()
                });
        for (String[] job : jobs.apply("quiet")) {
            assertThat(node.cli(ns).run(job).ok().err()).isEmpty();
        }
        for (String[] job : jobs.apply("drawn")) {
            assertThat(node.cli(ns).runAtTerminal(job).ok().err())
                    .containsPattern("\r\\[[# ]{30}] ")
                    .endsWith("\r\u001b[K");
        }
    }
}
