package dev.cacheledger.acceptance.forgetting;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Endpoint;
import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.wire.Topics;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.avro.file.DataFileReader;
import org.apache.avro.generic.GenericDatumReader;
import org.apache.avro.generic.GenericRecord;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.OffsetSpec;
import org.apache.kafka.common.TopicPartition;
import org.awaitility.Awaitility;

/** What the tests of forgetting wait for and look at. */
final class Swept {
    private Swept() {}

    static Instant horizon(Endpoint server) {
        return new AuditClient(server.client("default", "watcher")).usage().horizon();
    }

    /** Waits until every one of {@code keys} has been dropped, and does {@code meanwhile} again and again. */
    static void awaitDropped(LedgerClient client, Runnable meanwhile, String... keys) {
        Awaitility.await().pollInterval(Duration.ofMillis(50)).until(() -> {
            meanwhile.run();
            return Stream.of(keys)
                    .allMatch(key -> client.history(client.key(key)).findAny().isEmpty());
        });
    }

    /** The offset at which each partition of a ledger on the tests' broker starts. */
    static List<Long> logStarts(Topics topics, int partitions) {
        try (Admin admin = TestKafka.admin()) {
            return TestKafka.await(admin.listOffsets(IntStream.range(0, partitions)
                                    .boxed()
                                    .collect(Collectors.toMap(
                                            partition -> new TopicPartition(topics.events(), partition),
                                            unused -> OffsetSpec.earliest())))
                            .all())
                    .values()
                    .stream()
                    .map(start -> start.offset())
                    .toList();
        }
    }

    /** An archive's records, as a program reads them that has only Avro. */
    static List<GenericRecord> archived(Path folder) throws IOException {
        List<GenericRecord> records = new ArrayList<>();
        for (Path file : files(folder, ".avro")) {
            try (DataFileReader<GenericRecord> reader =
                    new DataFileReader<>(file.toFile(), new GenericDatumReader<>())) {
                assertThat(reader.getMetaString("avro.codec")).isEqualTo("deflate");
                reader.forEach(records::add);
            }
        }
        return records;
    }

    /** It passes over files that go while it looks. */
    static List<Path> files(Path folder, String ending) {
        File[] children = folder.toFile().listFiles();
        return children == null
                ? Stream.of(folder)
                        .filter(file -> Files.exists(file) && file.toString().endsWith(ending))
                        .toList()
                : Stream.of(children)
                        .flatMap(child -> files(child.toPath(), ending).stream())
                        .toList();
    }
}
