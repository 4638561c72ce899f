package dev.cacheledger.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.producer.LedgerProducer;
import java.io.IOException;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Under load, a node that is cut off falls behind and declines anyway. Here it is idle, so its state looks current. */
@Tag("clients")
class DeposedLeaderIT {
    @Test
    void aNodeThatReachesOnlyTheOldLeaderServesNothingThatTheNewOneWithdrew() throws IOException {
        Key key = Key.of(Namespace.DEFAULT, "k");
        String path = "/v1/ns/default/value?part.key=k";
        try (Fleet fleet = new Fleet(System.getProperty("launcher", Program.CACHELEDGER))) {
            Fleet.await("the brokers", fleet.brokers::isWhole);
            fleet.start(0);
            fleet.awaitReady(0);
            Http node = new Http(fleet.url(0), Map.of());
            LedgerClient.to(fleet.url(0)).build().put(key, new byte[1]);
            assertThat(node.get(path).status()).isEqualTo(200);

            int broker =
                    fleet.leaders(fleet.brokers.bootstrapServers()).get(key.id().partition(Fleet.PARTITIONS));
            fleet.brokers.cutAllBut(broker);
            fleet.depose(broker);
            try (LedgerProducer producer = LedgerProducer.to(fleet.brokers.serversBesides(broker), Author.of("direct"))
                    .connect()) {
                producer.invalidate(key.namespace(), Selector.ANY.withId(key.id()), null)
                        .join();
            }
            assertThat(node.get(path).status()).isEqualTo(503);

            // The old leader is still cut off from the controller, and still says that it leads.
            fleet.brokers.cut(false);
            Fleet.await("a miss", () -> {
                int status = node.get(path).status();
                assertThat(status).isIn(404, 503);
                return status == 404;
            });
        }
    }
}
