package dev.cacheledger.it;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.client.Download;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.fixture.Cli;
import dev.cacheledger.fixture.Http;
import dev.cacheledger.fixture.TestNode;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Words;
import java.time.Duration;
import java.time.Instant;
import org.awaitility.Awaitility;

/** A test on the shared node, in a namespace of its own. */
abstract class NodeTest {
    final TestNode node = TestNode.shared();
    final String ns = TestNode.newNamespace();
    final String api = "/v1/ns/" + ns;
    final Http http = node.http();
    final Cli cli = node.cli(ns);
    final LedgerClient client = as("tester");

    LedgerClient as(String writer) {
        return node.client(ns, writer);
    }

    static byte[] utf8(String text) {
        return text.getBytes(UTF_8);
    }

    /** The value as text, or the reason for the miss. */
    String read(KeyRef key, ReadOptions options) {
        try (Download download = client.download(key, options)) {
            return download.served()
                    ? new String(download.bytes(), UTF_8)
                    : Words.of(download.reason() == null ? download.status() : download.reason());
        }
    }

    String read(KeyRef key) {
        return read(key, ReadOptions.DEFAULT);
    }

    /** Waits until the clock has left {@code time} behind, so that the next event's time differs. */
    static Instant after(Instant time) {
        Awaitility.await()
                .pollDelay(Duration.ZERO)
                .pollInterval(Duration.ofMillis(1))
                .until(() -> Instant.now().isAfter(time.plusMillis(1)));
        return time;
    }
}
