package dev.cacheledger.acceptance.security;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.acceptance.faults.Brokers;
import dev.cacheledger.acceptance.fixture.Certificate;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import java.util.stream.IntStream;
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
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("clients")
class KafkaSecurityIT {
    private static final String LOGIN = "org.apache.kafka.common.security.plain.PlainLoginModule required";

    private final Certificate brokers = Certificate.of("broker", "rsa");
    private final Certificate nodes = Certificate.of("node", "ec");
    private final Path blobs = Scratch.folder("blobs");

    @Test
    void nodesWorkOverSaslAndTlsWithJustTheDocumentedAclsAndRenewTheirCertificate() throws Exception {
        Path keyStore = Scratch.write(
                Scratch.folder("keys").resolve("broker.pem"),
                Files.readString(brokers.key()) + Files.readString(brokers.pem()));
        try (Brokers broker = new Brokers(1, """
                listener.security.protocol.map=MAIN:PLAINTEXT,C0:PLAINTEXT,SIDE:SASL_SSL
                listener.name.side.ssl.keystore.type=PEM
                listener.name.side.ssl.keystore.location=%s
                listener.name.side.sasl.enabled.mechanisms=PLAIN
                listener.name.side.plain.sasl.jaas.config=%s user_cacheledger="right-password";
                authorizer.class.name=org.apache.kafka.metadata.authorizer.StandardAuthorizer
                super.users=User:ANONYMOUS
                """.formatted(keyStore, LOGIN))) {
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
            assertThatThrownBy(node(broker, "wrong-password", brokers, nodes)::start)
                    .hasMessageContaining("Authentication failed")
                    .hasMessageNotContaining("wrong-password");
            assertThatThrownBy(node(broker, "right-password", nodes, nodes)::start)
                    .hasMessageContaining("SSL handshake failed");
            try (TestNode first = node(broker, "right-password", brokers, nodes).start()) {
                try (TestNode second =
                        node(broker, "right-password", brokers, nodes).start()) {
                    assertBothServe(first, second);
                }
                Certificate renewed = Certificate.of("renewed", "ec");
                Files.write(nodes.pem(), Files.readAllBytes(renewed.pem()));
                Files.write(nodes.key(), Files.readAllBytes(renewed.key()));
                assertThat(first.node().reload()).isTrue();
                try (TestNode third =
                        node(broker, "right-password", brokers, renewed).start()) {
                    assertBothServe(first, third);
                }
            }
        }
    }

    /** Each has partitions, so each must ask the other. */
    private void assertBothServe(TestNode one, TestNode other) {
        Awaitility.await()
                .atMost(Duration.ofSeconds(90))
                .until(() -> Stream.of(one, other)
                        .allMatch(node -> Program.in(blobs)
                                        .run("curl", "--cacert", nodes.pem().toString(), node.url() + "/metrics")
                                        .out()
                                        .matches("(?s).*\ncacheledger_partitions_owned [1-9].*")
                                && node.node().isReady()));
        Cli writer = one.cli("builds").with("CACHELEDGER_CA", nodes.pem().toString());
        Cli reader = other.cli("builds").with("CACHELEDGER_CA", nodes.pem().toString());
        IntStream.range(0, 8)
                .forEach(i -> writer.run("put", "k" + i, "--value", other.url().toString())
                        .ok());
        IntStream.range(0, 8)
                .forEach(i -> assertThat(reader.run("get", "k" + i).ok().out())
                        .isEqualTo(other.url().toString()));
        reader.run("invalidate", "--all", "-y").ok();
        writer.run("get", "k0").exiting(1);
        writer.run("verify").ok();
    }

    private TestNode node(Brokers broker, String password, Certificate trusted, Certificate own) throws IOException {
        Path login = Scratch.write(
                Scratch.folder("secret").resolve("jaas"),
                LOGIN + " username=\"cacheledger\" password=\"" + password + "\";\n");
        int port = Scratch.port();
        return new TestNode(
                        Topics.DEFAULT,
                        """
        kafka:
          security.protocol: SASL_SSL
          ssl.truststore.type: PEM
          ssl.truststore.location: %s
          sasl.mechanism: PLAIN
          sasl.jaas.config: {file: %s}
        """.formatted(trusted.pem(), login),
                        "--bootstrap-servers",
                        broker.sideServers(),
                        "--blobs",
                        blobs.toString(),
                        "--advertise",
                        "https://127.0.0.1:" + port,
                        "--tls-cert",
                        own.pem().toString(),
                        "--tls-key",
                        own.key().toString())
                .on(port);
    }
}
