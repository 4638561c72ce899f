package dev.cacheledger.acceptance.forgetting;

import static dev.cacheledger.acceptance.fixture.NodeTest.utf8;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.ZstdInputStream;
import dev.cacheledger.acceptance.fixture.Parallel;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.ServerProcess;
import dev.cacheledger.api.DiskUsage;
import dev.cacheledger.api.EventView;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.event.Selector;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.avro.generic.GenericRecord;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

/** The packaged server, with its embedded broker. */
class BudgetIT {
    private static final String NS = "builds";
    private static final long BUDGET = 512L << 20;
    private final Path folder = Scratch.folder("budget");
    private final Path data = folder.resolve("data");

    @Test
    void theFolderStaysWithinItsBudgetAndNoWriteIsRefused() throws Exception {
        try (ServerProcess server =
                serve("evictionGrace: 2s\nnamespaces: {builds: {inlineBytes: 65536}}", "--max-disk", "512MiB")) {
            assertThat(server.running().outSoFar()).contains("at most 512.0 MiB");
            LedgerClient client = server.client(NS, "ci");
            List<String> hot = List.of("hot", "hot-blob");
            client.put(client.key("hot"), utf8("hot"));
            client.put(client.key("hot-blob"), Scratch.bytes(-1, 100_000));
            client.put(client.key("cold"), utf8("cold"));
            // A lease keeps this entry until its winner's blob has gone.
            client.put(client.key("raced"), Scratch.bytes(-3, 100_000));
            server.client(NS, "late").put(client.key("raced"), utf8("outranked"));
            server.http().post("/v1/ns/builds/leases", "{'parts': {'key': 'raced'}, 'ttl': '1h', 'refresh': true}");
            client.put(client.key("reviewed"), Scratch.bytes(-2, 100_000));
            client.review(client.key("reviewed"), null, null);
            AtomicLong written = new AtomicLong();
            AtomicLong most = new AtomicLong();
            // Inline values come first, and then blobs, which have to win the room back.
            Parallel.run(9, thread -> {
                for (int i = 0; written.get() < 3 * BUDGET / 2; i++) {
                    if (thread == 0) {
                        most.accumulateAndGet(
                                Swept.files(data, "").stream()
                                        .mapToLong(file -> file.toFile().length())
                                        .sum(),
                                Math::max);
                        hot.forEach(key ->
                                assertThat(client.get(client.key(key))).as(key).isPresent());
                        LockSupport.parkNanos(50_000_000);
                    } else {
                        byte[] value = Scratch.bytes(i * 9L + thread, written.get() < BUDGET / 2 ? 60_000 : 1_000_000);
                        assertThat(server.http()
                                        .put("/v1/ns/builds/value?part.key=" + thread + "-" + i, value)
                                        .status())
                                .isEqualTo(200);
                        written.addAndGet(value.length);
                    }
                }
                return true;
            });

            assertThat(most.get()).isBetween(BUDGET / 2, BUDGET + BUDGET / 10);
            assertThat(client.get(client.key("reviewed"))).isPresent();
            assertThat(client.get(client.key("cold"))).isEmpty();
            assertThat(client.get(client.key("raced"))).isEmpty();
            DiskUsage usage = new AuditClient(client).usage();
            assertThat(usage.blobs()).isGreaterThan(BUDGET / 3);
            assertThat(usage.total()).isLessThan(BUDGET);
            server.cli(NS).run("verify").ok();
            assertThat(server.stop().ok().err()).isEmpty();
        } finally {
            Scratch.delete(data);
        }
    }

    @Test
    void aPurgeTakesInlineBytesOutOfTheLogTheStateTheSnapshotAndTheArchive() throws Exception {
        // Random text does not compress, so it can be seen in the files of Kafka and RocksDB.
        List<String> secrets = Stream.of(1, 2, 3)
                .map(seed -> new String(Scratch.bytes(seed, 300), ISO_8859_1))
                .toList();
        try (ServerProcess server = serve("history: {keep: 90d, archive: archive}")) {
            assertThat(server.running().outSoFar()).contains("no budget for blobs", "history is kept for 90d");
            LedgerClient client = server.client(NS, "leaky");
            client.put(client.key("sealed"), secrets.get(0).getBytes(ISO_8859_1));
            server.client(NS, "innocent")
                    .put(client.key("other"), secrets.get(2).getBytes(ISO_8859_1));
            client.purge(Invalidation.of(Selector.ANY.withWriter("nobody")));
            Awaitility.await()
                    .untilAsserted(() -> assertThat(holders(secrets.get(0))).containsOnly("sst", "snapshot", "avro"));
            client.put(client.key("fresh"), secrets.get(1).getBytes(ISO_8859_1));
            assertThat(holders(secrets.get(1))).contains("log");

            client.purge(Invalidation.of(Selector.ANY.withWriter("leaky")));
            Awaitility.await()
                    .untilAsserted(() -> assertThat(List.of(holders(secrets.get(0)), holders(secrets.get(1))))
                            .allMatch(List::isEmpty));
            assertThat(holders(secrets.get(2))).containsOnly("sst", "snapshot", "avro");
            assertThat(client.history(client.key("sealed")).map(EventView::type))
                    .containsExactly("insert", "invalidate");
            server.cli(NS).run("verify").ok();
        }
    }

    @Test
    void aBudgetThatCannotBeKeptIsRefused() {
        Program shell = Program.in(folder);
        assertThat(shell.run(Program.CACHELEDGER, "serve", "--max-disk", "511MiB")
                        .exiting(2)
                        .err())
                .contains("at least 512MiB");
        assertThat(shell.run(Program.CACHELEDGER, "serve", "--max-disk", "1GiB", "--bootstrap-servers", "127.0.0.1:1")
                        .exiting(2)
                        .err())
                .contains("history.keep");
    }

    private ServerProcess serve(String yaml, String... flags) throws IOException {
        return ServerProcess.start(
                data,
                Program.join(
                        List.of(
                                "--config",
                                Scratch.write(folder.resolve("config.yaml"), yaml)
                                        .toString()),
                        flags));
    }

    /** The server moves and deletes files meanwhile, so the search begins again until it has read every one whole. */
    private List<String> holders(String secret) {
        return Awaitility.await().pollInSameThread().ignoreExceptions().until(() -> search(secret), endings -> true);
    }

    /** The endings of the files that hold a secret, however they pack it. */
    private List<String> search(String secret) throws IOException {
        List<String> endings = new ArrayList<>();
        for (Path file : Swept.files(folder, "")) {
            String ending = file.toString().replaceAll(".*\\.", "");
            byte[] bytes = ending.endsWith("index") ? new byte[0] : Files.readAllBytes(file);
            String text = new String(bytes, ISO_8859_1);
            if (file.startsWith(data.resolve("snapshots"))) {
                int frame = text.indexOf('\n') + 1;
                text = new String(
                        new ZstdInputStream(new ByteArrayInputStream(bytes, frame, bytes.length - frame))
                                .readAllBytes(),
                        ISO_8859_1);
            } else if (ending.equals("avro")) {
                text = Swept.archived(file).stream()
                        .map(record -> (GenericRecord) record.get("change"))
                        .filter(change -> change.hasField("inline") && change.get("inline") != null)
                        .map(change -> ISO_8859_1.decode((ByteBuffer) change.get("inline")))
                        .collect(Collectors.joining());
            }
            if (text.contains(secret.substring(100, 140))) {
                endings.add(ending);
            }
        }
        return endings;
    }
}
