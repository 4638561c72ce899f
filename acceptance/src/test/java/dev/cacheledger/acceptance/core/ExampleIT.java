package dev.cacheledger.acceptance.core;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.producer.LedgerProducer;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

/** The example of {@code docs/java.md}, which must stay the same as the code between the markers here. */
public class ExampleIT extends NodeTest {
    @Test
    void theDocumentedExampleRuns() throws IOException {
        URI url = node.url();
        String kafka = TestKafka.bootstrapServers();
        String prefix = node.topics.prefix();
        // begin
        LedgerClient ledger =
                LedgerClient.to(url).namespace("builds").writer("runner-7").build();
        Key key = ledger.key(Map.of("repo", "acme/app", "commit", "9fceb02"));
        Outcome outcome = ledger.put(key, "all green".getBytes(UTF_8)).outcome();
        Optional<byte[]> value = ledger.get(key);

        LedgerProducer.Builder direct = LedgerProducer.to(kafka, Author.of("janitor"));
        try (LedgerProducer log = direct.topicPrefix(prefix).connect()) {
            Selector suspect = Selector.ANY.withWriter("runner-7");
            log.invalidate(ledger.namespace(), suspect, "bad disk").join();
        }
        // end
        assertThat(outcome).isEqualTo(Outcome.STORED);
        assertThat(value).contains(utf8("all green"));
        assertThat(ledger.get(key)).isEmpty();
        assertDocumented(ExampleIT.class, "docs/java.md");
    }

    public static void assertDocumented(Class<?> test, String page) throws IOException {
        String source = Files.readString(Path.of("src/test/java", test.getName().replace('.', '/') + ".java"));
        String example = source.substring(source.indexOf("// begin\n") + 9, source.indexOf("// end\n"));
        assertThat(Program.CHECKOUT.resolve(page)).content().containsIgnoringWhitespaces(example);
    }
}
