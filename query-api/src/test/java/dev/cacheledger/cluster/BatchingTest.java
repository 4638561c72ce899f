package dev.cacheledger.cluster;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.query.Unavailable;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.net.ConnectException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Function;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;

class BatchingTest {
    private static final Vertx VERTX = Vertx.vertx();

    private final List<String> paths = new CopyOnWriteArrayList<>();

    @AfterAll
    static void stop() {
        VERTX.close().await();
    }

    @Test
    void queriesOfOneMomentShareRequestsAndEachGetsItsOwnAnswer() {
        List<String> queries = IntStream.range(0, 130).mapToObj(i -> "q" + i).toList();
        assertThat(ask(batch -> BatchAnswer.to(batch, BatchingTest::answer), queries))
                .isEqualTo(queries.stream().map(BatchingTest::quoted).toList());
        assertThat(paths).containsExactly(PeerRoutes.BATCH_PATH, PeerRoutes.BATCH_PATH, PeerRoutes.BATCH_PATH);
    }

    @Test
    void whatIsSlowOrFailsHoldsUpNoOtherQueryAndIsAskedAlone() {
        assertThat(ask(batch -> BatchAnswer.to(batch, BatchingTest::answer), List.of("slow", "a", "behind", "moved")))
                .containsExactly("slow alone", quoted("a"), "behind alone", "moved alone");
    }

    @Test
    void aNodeThatKnowsNoBatchesIsAskedOneAtATime() {
        assertThat(ask(batch -> Future.failedFuture(new PeerClient.Declined(404)), List.of("a", "b")))
                .containsExactly("a alone", "b alone");
    }

    @Test
    void aNodeThatCannotBeReachedIsNotTriedAgain() {
        assertThat(ask(batch -> Future.failedFuture(new ConnectException("down")), List.of("a", "b")))
                .containsExactly("down", "down");
        assertThat(paths).hasSize(1);
    }

    @Test
    void aBatchThatIsNeverAnsweredDoesNotHoldUpTheNext() {
        Promise<Void> sent = Promise.promise();
        QueryBatcher batcher = new QueryBatcher(
                VERTX,
                (address, path, message) ->
                        sent.tryComplete() ? Promise.<byte[]>promise().future() : Future.succeededFuture(message));
        batcher.ask("node", new byte[] {1});
        sent.future().await();
        assertThat(batcher.ask("node", new byte[] {2}).await()).containsExactly(2);
    }

    @Property(seed = "1", tries = 100)
    void messagesComeOutAsTheyWentIn(@ForAll List<byte[]> messages) {
        assertThat(MessageList.split(MessageList.join(messages))).containsExactlyElementsOf(messages);
    }

    @Property(seed = "1", tries = 200)
    void anyBytesAreAListOrAreRefused(@ForAll byte[] bytes) {
        try {
            assertThat(MessageList.join(MessageList.split(bytes))).isEqualTo(bytes);
        } catch (BadInput refused) {
            assertThat(refused).hasMessageContaining("cut short");
        }
    }

    /** Asks in one turn of an event loop, and gives each answer or failure. */
    private List<String> ask(Function<byte[], Future<byte[]>> batches, List<String> queries) {
        QueryBatcher batcher = new QueryBatcher(VERTX, (address, path, message) -> {
            paths.add(path);
            return path.equals(PeerRoutes.BATCH_PATH)
                    ? batches.apply(message)
                    : Future.succeededFuture((new String(message, UTF_8) + " alone").getBytes(UTF_8));
        });
        Promise<List<Future<String>>> asked = Promise.promise();
        VERTX.runOnContext(unused -> asked.complete(queries.stream()
                .map(query -> batcher.ask("node", query.getBytes(UTF_8))
                        .map(answer -> new String(answer, UTF_8))
                        .otherwise(Throwable::getMessage))
                .toList()));
        return asked.future().await().stream().map(answer -> answer.await()).toList();
    }

    private static CompletableFuture<?> answer(byte[] message) {
        String query = new String(message, UTF_8);
        return switch (query) {
            case "slow" -> new CompletableFuture<>();
            case "behind" -> CompletableFuture.failedFuture(new Unavailable("it is catching up"));
            case "moved" -> throw new IllegalStateException("the partition is not here");
            default -> CompletableFuture.completedFuture(query);
        };
    }

    private static String quoted(String text) {
        return '"' + text + '"';
    }
}
