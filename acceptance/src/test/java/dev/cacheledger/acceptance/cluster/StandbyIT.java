package dev.cacheledger.acceptance.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Member;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.ServerProcess;
import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.producer.LedgerProducer;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

/** One partition, its owner and its standby. Their sessions outlast the test, so Kafka never gives up on a dead owner. */
class StandbyIT {
    private static final String CONFIG = "kafka: {main.consumer.session.timeout.ms: '600000'}";
    private static final String VALUE = "/v1/ns/default/value?part.key=";
    private static final String OWNED = "cacheledger_partitions_owned";
    private static final String DEAD_LETTERS = "cacheledger_dead_letters_total";

    private final Path blobs = Scratch.folder("blobs");

    @Test
    void aStandbyServesWithoutAnOwnerAndCatchesUpOnItsDutiesWhenItTakesOver() throws Exception {
        TestNode first = new TestNode(CONFIG, flags());
        TestNode second = new TestNode(first.topics, CONFIG, flags());
        try (ServerProcess one = serve(first);
                ServerProcess other = serve(second)) {
            Awaitility.await("an owner and a standby").until(() -> standsBy(one, other) || standsBy(other, one));
            boolean firstOwns = one.http().metric(OWNED) == 1;
            ServerProcess owner = firstOwns ? one : other;
            ServerProcess standby = firstOwns ? other : one;
            Http http = standby.http();
            for (int i = 0; i < 50; i++) {
                owner.http().put(VALUE + i, "v");
                assertThat(http.get(VALUE + i).text()).isEqualTo("v");
                owner.http().post("/v1/ns/default/invalidations", "{'parts': {'key': '" + i + "'}}");
                assertThat(http.get(VALUE + i).status()).isEqualTo(404);
            }

            owner.close();
            try (var producer = TestKafka.rawProducer(Map.of())) {
                producer.send(new ProducerRecord<>(first.topics.events(), new byte[1]))
                        .get();
            }
            Awaitility.await().until(() -> http.get(VALUE + "k").text().equals("old"));
            // This is a transaction, so the log then ends in a marker.
            assertThat(http.post("/v1/ns/default/invalidations", "{'parts': {'key': 'k'}}")
                            .status())
                    .isEqualTo(200);
            Awaitility.await().until(() -> http.get(VALUE + "k").status() == 404);
            assertThat(http.put(VALUE + "k", "new").status()).isLessThan(300);
            assertThat(List.of(http.metric(OWNED), http.metric(DEAD_LETTERS))).containsOnly(0.0);

            try (LedgerProducer direct = first.producer("direct")) {
                IntStream.range(0, 600)
                        .mapToObj(i -> direct.insert(Key.of(Namespace.DEFAULT, "big" + i), Scratch.bytes(i, 60_000)))
                        .toList()
                        .forEach(CompletableFuture::join);
            }
            assertThat(http.get(VALUE + "big599").status())
                    .as("past the bound of its lead")
                    .isEqualTo(503);

            try (Admin admin = TestKafka.admin()) {
                new Member(admin, first.topics.eventsGroup(), (firstOwns ? first : second).data).expel();
            }
            Awaitility.await().until(() -> http.metric(OWNED) == 1 && http.metric(DEAD_LETTERS) == 1);
            Awaitility.await().until(() -> http.get(VALUE + "big599").status() == 200);
            assertThat(http.get(VALUE + "k").text()).isEqualTo("new");
            standby.cli("default").run("verify").ok();
        }
    }

    private String[] flags() {
        String port = String.valueOf(Scratch.port());
        return new String[] {
            "--port", port, "--advertise", "http://127.0.0.1:" + port, "--blobs", blobs.toString(), "--partitions", "1"
        };
    }

    private static ServerProcess serve(TestNode node) {
        List<String> afterData = node.arguments().subList(2, node.arguments().size());
        return ServerProcess.start(node.data, afterData.toArray(String[]::new));
    }

    /** Whether a write through a node is answered with no query to the owner. */
    private static boolean standsBy(ServerProcess node, ServerProcess owner) {
        double before = queriesTo(owner);
        return node.http().put(VALUE + "k", "old").status() < 300
                && queriesTo(owner) == before
                && owner.http().metric(OWNED) == 1
                && node.http().metric(OWNED) == 0;
    }

    private static double queriesTo(ServerProcess node) {
        return node.http().metric("cacheledger_http_requests_seconds_count", "/internal/v1/quer");
    }
}
