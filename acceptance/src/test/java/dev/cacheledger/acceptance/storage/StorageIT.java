package dev.cacheledger.acceptance.storage;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Grpc;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Parallel;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EventView;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Loss;
import dev.cacheledger.model.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

class StorageIT extends NodeTest {
    private static final int BLOB = 50_000;
    private static final int BUDGET = 40 * BLOB;

    @Test
    void fillingToThreeTimesTheBudgetUnderReadsNeverGivesAHitWhoseBlobFails() throws Exception {
        byte[] askedFor = Scratch.bytes(-3, BLOB);
        try (TestNode small = new TestNode("evictionGrace: 1s", "--max-size", String.valueOf(BUDGET)).start();
                Grpc grpc = Grpc.to(small)) {
            Http bazel = small.http();
            LedgerClient own = small.client(ns, "a");
            own.put(own.key("reviewed"), Scratch.bytes(-1, BLOB));
            own.review(own.key("reviewed"), null, null);
            own.put(own.key("unused"), Scratch.bytes(-2, BLOB));
            grpc.write(ns + "/uploads/u/blobs/" + Grpc.nameOf(askedFor), askedFor);
            AtomicInteger written = new AtomicInteger();
            AtomicBoolean done = new AtomicBoolean();
            List<Integer> hits = Parallel.run(4, thread -> {
                if (thread > 0) {
                    return readUntilDone(bazel, new Random(thread), written, done);
                }
                try {
                    for (int i = 0; i < 3 * BUDGET / BLOB; written.set(++i)) {
                        grpc.missing(ns, List.of(Grpc.digestOf(askedFor)));
                        assertThat(bazel.put(cas(i), Scratch.bytes(i, BLOB)).status())
                                .isEqualTo(200);
                        bazel.put(
                                action(i),
                                "{\"a\":{\"csig\":\""
                                        + Digest.of(Scratch.bytes(i, BLOB)).hex() + "\"}}");
                    }
                    Awaitility.await()
                            .atMost(Duration.ofSeconds(60))
                            .until(() -> grpc.missing(ns, List.of(Grpc.digestOf(askedFor)))
                                            .isEmpty()
                                    && bazel.metric("cacheledger_blob_evictions") > 40);
                    return 1;
                } finally {
                    done.set(true);
                }
            });
            assertThat(hits).allMatch(count -> count > 0);
            Awaitility.await()
                    .until(() -> grpc.missing(ns, List.of(Grpc.digestOf(askedFor)))
                                    .isEmpty()
                            && Scratch.files(small.data.resolve("blobs")).size() == BUDGET / BLOB);
            assertThat(grpc.read(ns + "/blobs/" + Grpc.nameOf(askedFor)))
                    .as("kept by FindMissingBlobs alone")
                    .isEqualTo(askedFor);
            assertThat(own.get(own.key("reviewed"))).isPresent();
            assertThat(small.cli(ns).run("explain", "unused").exiting(1).out()).contains("evicted");
            assertThat(own.put(own.key("unused"), utf8("again")).outcome()).isEqualTo(Outcome.STORED);
        }
    }

    @Test
    void aFullDiskRefusesValuesWith507AndLosesNothing() {
        try (TestNode full = new TestNode("").start()) {
            LedgerClient own = full.client(ns, "a");
            own.put(own.key("old"), Scratch.bytes(1, BLOB));
            full.close();
            full.configure("diskReserve: 1000TiB");
            full.start();
            assertThat(Stream.of(10, BLOB, 5_000_000)
                            .map(size -> full.http()
                                    .put(api + "/value?part.key=new", new byte[size])
                                    .status()))
                    .containsOnly(507);
            assertThat(own.get(own.key("old"))).contains(Scratch.bytes(1, BLOB));
            assertThat(own.history(own.key("new"))).isEmpty();
            assertThat(full.data.resolve("staging")).isEmptyDirectory();
            assertThat(own.invalidate(Invalidation.all()).outcome()).isEqualTo(Outcome.APPLIED);
        }
    }

    @Test
    void aDamagedBlobIsWithdrawnAndTheRunnerUpServed() throws IOException {
        Key key = client.key("k");
        client.put(key, Scratch.bytes(1, BLOB));
        as("other").put(key, utf8("runner-up"));
        Path blob = Scratch.files(node.data.resolve("blobs").resolve(ns)).get(0);
        Files.setLastModifiedTime(Files.write(blob, new byte[BLOB]), FileTime.fromMillis(1));
        assertThat(read(key)).isEqualTo("runner-up");
        assertThat(client.entry(key, ReadOptions.DEFAULT).claims())
                .extracting(ClaimView::lost)
                .containsExactly(null, Loss.EVICTED);
    }

    @Test
    void aPurgeDeletesTheBytesKeepsTheRecordAndReachesIntoThePast() {
        Key large = client.key("large");
        Key small = client.key("small");
        as("leaky").put(large, Scratch.bytes(1, BLOB));
        as("leaky").put(small, utf8("secret"));
        ReadOptions then = ReadOptions.DEFAULT.withAt(
                after(client.put(client.key("innocent"), Scratch.bytes(2, BLOB)).time()));
        client.invalidate(Invalidation.of(Selector.ANY.withWriter("leaky")));
        assertThat(read(small, then)).isEqualTo("secret");

        assertThat(cli.run("invalidate", "--writer", "leaky", "--purge").ok().all())
                .contains("Deleted 1 blob", "1 value", "in the log", "inlineBytes: 0");

        assertThat(Scratch.files(node.data.resolve("blobs").resolve(ns))).hasSize(1);
        assertThat(List.of(read(large, then), read(small, then))).containsOnly("invalidated");
        assertThat(client.history(large).map(EventView::type)).startsWith("insert");
    }

    @Test
    void aPurgeByRunAlsoReachesWhatThatRunHadRefusedOrRepeated() {
        Key key = client.key("k");
        node.clientOf(ns).writer("ci").run("first").build().put(key, utf8("secret"));
        LedgerClient second = node.clientOf(ns).writer("ci").run("second").build();
        assertThat(second.put(key, utf8("secret")).outcome()).isEqualTo(Outcome.DUPLICATE);
        assertThat(second.put(client.key("refused"), Scratch.bytes(1, BLOB), PutOptions.DEFAULT.withLease(7L))
                        .outcome())
                .isEqualTo(Outcome.FENCED);
        assertThat(client.purge(Invalidation.of(Selector.ANY.withRun("second"))).blobs())
                .isEqualTo(1);
        assertThat(read(key)).isEqualTo("invalidated");
    }

    @Test
    void aPurgeByDigestDeletesABlobThatIsNoClaimsValue() {
        http.put(cas(5), Scratch.bytes(5, BLOB));
        assertThat(client.purge(Invalidation.of(Selector.ANY.withDigest(Digest.of(Scratch.bytes(5, BLOB)))))
                        .blobs())
                .isEqualTo(1);
        assertThat(http.get(cas(5)).status()).isEqualTo(404);
    }

    /** Keeps to the newest entries and some of the oldest, so that others age and are evicted meanwhile. */
    private int readUntilDone(Http bazel, Random random, AtomicInteger written, AtomicBoolean done) {
        int hits = 0;
        while (!done.get()) {
            int i = random.nextInt(20) == 0
                    ? random.nextInt(written.get() + 1)
                    : Math.max(0, written.get() - random.nextInt(10));
            if (bazel.get(action(i)).status() == 200) {
                assertThat(bazel.get(cas(i)).bytes()).isEqualTo(Scratch.bytes(i, BLOB));
                hits++;
            }
        }
        return hits;
    }

    private String cas(int i) {
        return "/bazel/" + ns + "/cas/" + Digest.of(Scratch.bytes(i, BLOB)).hex();
    }

    private String action(int i) {
        return "/bazel/" + ns + "/ac/" + "%064x".formatted(i);
    }
}
