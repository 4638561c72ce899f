package dev.cacheledger.acceptance.security;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.acceptance.faults.Brokers;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.wire.Topics;
import java.time.Duration;
import java.util.Map;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.common.acl.AccessControlEntry;
import org.apache.kafka.common.acl.AclBinding;
import org.apache.kafka.common.acl.AclOperation;
import org.apache.kafka.common.acl.AclPermissionType;
import org.apache.kafka.common.resource.PatternType;
import org.apache.kafka.common.resource.ResourcePattern;
import org.apache.kafka.common.resource.ResourceType;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

class SaslIT {
    private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule required";

    @Test
    void aNodeWorksOverSaslWithJustTheDocumentedAcls() throws Exception {
        try (Brokers broker = new Brokers(1, """
                listener.security.protocol.map=MAIN:PLAINTEXT,C0:PLAINTEXT,SIDE:SASL_PLAINTEXT
                listener.name.side.sasl.enabled.mechanisms=PLAIN
                listener.name.side.plain.sasl.jaas.config=%s user_cacheledger="right-password";
                authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
                super.users=User:ANONYMOUS
                """.formatted(LOGIN))) {
            Awaitility.await().atMost(Duration.ofSeconds(90)).until(broker::isWhole);
            try (Admin admin = Admin.create(Map.of("bootstrap.servers", broker.bootstrapServers()))) {
                admin.createAcls(Stream.of(ResourceType.TOPIC, ResourceType.GROUP, ResourceType.TRANSACTIONAL_ID)
                                .map(type -> new AclBinding(
                                        new ResourcePattern(type, "cacheledger.", PatternType.PREFIXED),
                                        new AccessControlEntry(
                                                "User:cacheledger", "*", AclOperation.ALL, AclPermissionType.ALLOW)))
                                .toList())
                        .all()
                        .get();
            }
            assertThatThrownBy(node(broker, "wrong-password")::start)
                    .hasMessageContaining("Authentication failed")
                    .hasMessageNotContaining("wrong-password");
            try (TestNode node = node(broker, "right-password").start()) {
                Cli cli = node.cli("builds");
                cli.run("put", "k", "--value", "x").ok();
                cli.run("invalidate", "--all", "-y").ok();
                cli.run("get", "k").exiting(1);
                cli.run("verify").ok();
            }
        }
    }

    private static TestNode node(Brokers broker, String password) {
        return new TestNode(
                Topics.DEFAULT, """
                kafka:
                  security.protocol: SASL_PLAINTEXT
                  sasl.mechanism: PLAIN
                  sasl.jaas.config: %s username="cacheledger" password="%s";
                """.formatted(LOGIN, password), "--bootstrap-servers", broker.sideServers());
    }
}
