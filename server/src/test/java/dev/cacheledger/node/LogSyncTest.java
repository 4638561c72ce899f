package dev.cacheledger.node;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.streams.LogEnd;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import jdk.jfr.Recording;
import jdk.jfr.consumer.RecordedEvent;
import jdk.jfr.consumer.RecordingFile;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.NewTopic;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A killed process loses nothing that it has written, synced or not, so this watches the syncs themselves. */
class LogSyncTest {
    private static final TopicPartition ONLY = new TopicPartition("events", 0);
    private static final int WRITES_PER_FILE = 20;

    /** It lasts from the sending to the acknowledgement, by the recorder's own clock. */
    @jdk.jfr.Name("Write")
    static final class Write extends jdk.jfr.Event {
        String path;
    }

    @Test
    void eachWriteIsSyncedBeforeItIsAcknowledgedAndTheIndexesAreNot(@TempDir Path folder) throws Exception {

        try (EmbeddedBroker broker = new EmbeddedBroker(folder.resolve("kafka"), 0);
                Admin admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()));
                Producer<byte[], byte[]> producer = new KafkaProducer<>(
                        Map.of("bootstrap.servers", broker.bootstrapServers(), "linger.ms", 0),
                        new ByteArraySerializer(),
                        new ByteArraySerializer());
                Recording recording = new Recording()) {
            admin.createTopics(List.of(new NewTopic(ONLY.topic(), 1, (short) 1)))
                    .all()
                    .get();
            producer.send(new ProducerRecord<>(ONLY.topic(), new byte[1])).get();
            LogEnd end = broker.logEnd(
                    admin.describeTopics(List.of(ONLY.topic()))
                            .allTopicNames()
                            .get()
                            .get(ONLY.topic()),
                    () -> {});
            recording.enable("jdk.FileForce").withoutThreshold();
            recording.start();
            for (int first = 1; first < 3 * WRITES_PER_FILE; first += WRITES_PER_FILE) {
                broker.roll(ONLY);
                for (int i = 0; i < WRITES_PER_FILE; i++) {
                    Write write = new Write();
                    write.path = "events-0/%020d.log".formatted(first);
                    write.begin();
                    producer.send(new ProducerRecord<>(ONLY.topic(), new byte[1]))
                            .get();
                    write.commit();
                    end.awaitDurable(0, first + i + 1L);
                }
            }
            recording.dump(folder.resolve("syncs.jfr"));
        }
        Map<String, List<RecordedEvent>> events = RecordingFile.readAllEvents(folder.resolve("syncs.jfr")).stream()
                .collect(Collectors.groupingBy(event -> event.getEventType().getName()));
        List<RecordedEvent> syncs = events.get("jdk.FileForce");
        assertThat(events.get("Write"))
                .hasSize(3 * WRITES_PER_FILE)
                .allSatisfy(write -> assertThat(syncs)
                        .anyMatch(sync -> sync.getString("path").endsWith(write.getString("path"))
                                && !sync.getStartTime().isBefore(write.getStartTime())
                                && !sync.getEndTime().isAfter(write.getEndTime())));
        assertThat(syncs)
                .filteredOn(sync -> sync.getString("path").matches(".*events-0/\\d+\\.index"))
                .hasSizeLessThan(WRITES_PER_FILE);
    }
}
