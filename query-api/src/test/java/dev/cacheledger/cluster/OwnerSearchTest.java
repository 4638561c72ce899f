package dev.cacheledger.cluster;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.query.Unavailable;
import io.vertx.core.Future;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class OwnerSearchTest {
    private final OwnerSearch search = new OwnerSearch(3);
    private final List<String> asked = new ArrayList<>();

    @Test
    void aFormerOwnerThatStillHasThePartitionOpenIsPassedOverFromThenOn() {
        assertThat(ask("behind", "other", "owner").result()).isEqualTo("owner");
        assertThat(ask("behind", "other", "owner").result()).isEqualTo("owner");
        assertThat(asked).containsExactly("behind", "other", "owner", "owner");
    }

    @Test
    void anOwnerThatIsBehindDoesNotSendEveryQueryRoundTheCluster() {
        for (int i = 0; i < 1000; i++) {
            assertThat(ask("behind", "other").cause()).hasMessageContaining("catching up");
        }
        assertThat(Collections.frequency(asked, "other")).isBetween(1, 100);
    }

    @Test
    void aNodeThatHasLeftIsNotAskedAgain() {
        ask("owner");
        assertThat(ask("other").cause())
                .isInstanceOf(Unavailable.class)
                .hasMessageContaining("no node answers for partition 3 (it is changing hands)");
    }

    private Future<String> ask(String... candidates) {
        return search.ask(List.of(candidates), node -> {
            asked.add(node);
            return switch (node) {
                case "owner" -> Future.succeededFuture(node);
                case "behind" -> Future.failedFuture(new Unavailable("it is catching up"));
                default -> Future.failedFuture(new PeerClient.Declined(PeerRoutes.NOT_HERE));
            };
        });
    }
}
