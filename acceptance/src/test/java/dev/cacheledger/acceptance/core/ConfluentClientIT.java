package dev.cacheledger.acceptance.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.TestKafka;
import dev.cacheledger.model.Key;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("clients")
class ConfluentClientIT extends NodeTest {
    @Test
    void confluentsPythonClientDecodesOurTopicAndItsEventIsApplied() {
        Key ours = client.key("from-java");
        client.put(ours, utf8("x"));
        Ran python = Program.in(Program.CHECKOUT)
                .run(
                        "/usr/bin/python3",
                        "examples/confluent_client.py",
                        TestKafka.bootstrapServers(),
                        node.url() + "/registry",
                        node.topics.events(),
                        ns)
                .ok();
        assertThat(python.out()).contains("tester {'key': 'from-java'}");
        assertThat(read(client.key("from-python"))).isEqualTo("hello");
    }
}
