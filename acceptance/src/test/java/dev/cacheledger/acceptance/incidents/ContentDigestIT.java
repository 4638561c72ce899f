package dev.cacheledger.acceptance.incidents;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.RandomEvents;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Selector;
import dev.cacheledger.producer.LedgerProducer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ContentDigestIT {
    private static final String NS = "builds";

    @TempDir
    Path folder;

    @Test
    void theContentDigestSurvivesImportsIntoAnyNumberOfPartitionsAndShowsALostBlob() throws IOException {
        String digest;
        try (TestNode source = new TestNode("").start();
                LedgerProducer producer = source.producer("unused")) {
            LedgerClient client = source.client(NS, "tester");
            RandomEvents world = new RandomEvents(7, client.namespace());
            Stream.generate(world::next)
                    .limit(200)
                    .forEach(event -> producer.append(new Event(event.eventId(), event.author(), event.change(), null))
                            .join());
            client.put(client.key("large"), Scratch.bytes(1, 9000));
            client.invalidate(Invalidation.of(Selector.ANY.withWriter("tester")));
            client.invalidate(Invalidation.of(Selector.ANY.withWriter("nobody")));
            digest = source.contentDigest(NS);
            assertThat(source.cli(NS).run("verify").ok().out()).contains("\nContent digest: " + digest);
            source.cli(NS).run("export", archive()).ok();
        }
        try (TestNode more = new TestNode("", "--partitions", "5").start()) {
            more.cli(NS).run("import", archive()).ok();
            assertThat(more.contentDigest(NS)).isEqualTo(digest);
            more.cli(NS).run("export", archive()).ok();
        }
        try (TestNode one = new TestNode("", "--partitions", "1").start()) {
            one.cli(NS).run("import", archive()).ok();
            assertThat(one.contentDigest(NS)).isEqualTo(digest);
            Files.delete(Scratch.files(one.data.resolve("blobs")).get(0));
            assertThat(one.contentDigest(NS)).isNotEqualTo(digest);
        }
    }

    private String archive() {
        return folder.resolve("backup.tar").toString();
    }
}
