package dev.cacheledger.blob;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.model.Digest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.model.S3Object;

class S3BlobStoreTest extends BlobStoreContract {
    private static final int CACHE_BYTES = 250_000;
    private static final int PAGE = 7;
    private static S3Proxy server;

    private final String prefix = "ci/" + UUID.randomUUID();
    private Bucket bucket;

    @BeforeAll
    static void start(@TempDir Path scratch) throws IOException {
        server = S3Proxy.inMemory(scratch);
    }

    @AfterAll
    static void stop() {
        server.close();
    }

    @Override
    BlobStore newStore() throws IOException {
        bucket = new Bucket(server.address(prefix), PAGE);
        return budgeted("own", 1L << 30, 0, Set::of);
    }

    @Test
    void theLayoutInTheBucketIsFixed() throws IOException {
        put(null, "abc".getBytes(UTF_8));
        String path = "builds/_/sha256/ba/ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad";
        assertThat(objects())
                .extracting(S3Object::key)
                .containsExactly(prefix + "/blobs/" + path, prefix + "/uses/" + path);
    }

    @Test
    void aLargeBlobGoesUpInParts() throws IOException {
        BlobKey key = put(null, bytes(1, (16 << 20) + 1));
        try (S3Client client = server.client()) {
            assertThat(client.headObject(
                                    request -> request.bucket(S3Proxy.BUCKET).key(prefix + "/blobs/" + key.path()))
                            .eTag())
                    .endsWith("-2\"");
        }
    }

    @Test
    void aSecondReadComesFromTheCopy() throws IOException {
        BlobKey key = put(null, bytes(1, 1000));
        read(key);
        overwrite(key, bytes(2, 1000));
        assertThat(read(key)).isEqualTo(bytes(1, 1000));
    }

    @Test
    void aDamagedCopyIsDownloadedAgain() throws IOException {
        BlobKey key = put(null, bytes(1, 1000));
        read(key);
        Files.write(copyOf(key), bytes(2, 999));
        assertThat(read(key)).isEqualTo(bytes(1, 1000));
    }

    @Test
    void whatAnotherNodeDeletedIsNotServedFromTheCopy() throws IOException {
        BlobKey key = put(null, bytes(1, 1000));
        read(key);
        assertThat(copyOf(key)).exists();
        assertThat(cached(bucket, "other").delete(key)).isTrue();
        assertThat(store.open(key)).isEmpty();
        assertThat(copyOf(key)).doesNotExist();
    }

    @Test
    void theCopiesStayWithinTheirBound() throws IOException {
        List<BlobKey> keys = new ArrayList<>();
        for (int i = 0; i < 4; i++) {
            keys.add(put(null, bytes(i, 100_000)));
            read(keys.get(i));
        }
        assertThat(keys).map(key -> Files.exists(copyOf(key))).containsExactly(false, false, true, true);
    }

    @Test
    void aDamagedObjectIsDeletedAndAnUploadMendsATruncatedOne() throws IOException {
        BlobKey key = put(null, bytes(1, 1000));
        overwrite(key, bytes(2, 1000));
        assertThat(store.open(key)).isEmpty();
        assertThat(listed()).isEmpty();
        overwrite(key, bytes(1, 500));
        assertThat(read(put(null, bytes(1, 1000)))).isEqualTo(bytes(1, 1000));
    }

    @Test
    void transfersThatBreakOffAreRetriedAndNeverTakenForDamage() throws IOException {
        try (S3Relay relay = new S3Relay(server.endpoint())) {
            store = cached(
                    new Bucket(new BucketAddress(
                            S3Proxy.BUCKET, prefix, relay.endpoint(), "us-east-1", true, S3Proxy.KEYS)),
                    "flaky");
            relay.cuts.set(1);
            BlobKey key = put(null, bytes(1, 1_000_000));
            assertThat(relay.cuts.getAndSet(2)).isZero();
            assertThat(read(key)).isEqualTo(bytes(1, 1_000_000));
            assertThat(relay.cuts.getAndSet(3)).isZero();
            assertThatThrownBy(() -> read(key)).isInstanceOf(StoreUnavailable.class);
            assertThat(listed()).containsExactly(key);
            assertThat(folder.resolve("staging")).isEmptyDirectory();
        }
    }

    @Test
    void aMissTakesOneRequestAndASmallUploadFour() throws IOException {
        try (S3Relay relay = relayed()) {
            assertThat(store.open(new BlobKey(NS, null, Digest.of(new byte[1]))))
                    .isEmpty();
            assertThat(relay.takeCount()).isOne();
            BlobKey key = put(null, bytes(1, 1000));
            assertThat(relay.takeCount())
                    .as("a marker, the notices, a look and the blob")
                    .isEqualTo(4);
            read(key);
            assertThat(relay.takeCount()).isOne();
            read(key);
            assertThat(relay.takeCount()).as("a look, for the copy").isOne();
        }
    }

    @Test
    void partsGoUpSideBySide() throws IOException {
        try (S3Relay relay = relayed()) {
            relay.gather(3, "partNumber");
            byte[] bytes = bytes(1, (32 << 20) + 1);
            assertThat(Digest.of(read(put(null, bytes)))).isEqualTo(Digest.of(bytes));
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aLargeBlobIsReadAsItArrivesAndIsWholeOnlyIfItIsIntact(boolean intact) throws Exception {
        byte[] bytes = bytes(1, 9 << 20);
        BlobKey key = put(null, bytes);
        bytes[bytes.length - 1] += (byte) (intact ? 0 : 1);
        overwrite(key, bytes);
        try (S3Relay relay = relayed()) {
            relay.tail = new CountDownLatch(1);
            try (Blob first = store.open(key).orElseThrow();
                    Blob second = store.open(key).orElseThrow()) {
                second.arrival().first(1 << 20).get();
                assertThat(first.from(0).readNBytes(1 << 20)).isEqualTo(Arrays.copyOf(bytes, 1 << 20));
                assertThat(first.arrival().whole()).isNotDone();
                relay.tail.countDown();
                if (intact) {
                    assertThat(second.stream().readAllBytes()).isEqualTo(bytes);
                    assertThat(relay.takeCount())
                            .as("two looks, a marker, the notices, and one download")
                            .isEqualTo(5);
                } else {
                    assertThatThrownBy(second::stream).isInstanceOf(StoreUnavailable.class);
                    assertThat(store.open(key)).isEmpty();
                }
            }
        }
    }

    @Test
    void nodesShareAnEvictionWhichTakesAFewRequestsForManyBlobs() throws IOException {
        List<BlobKey> keys = store.each(IntStream.range(0, 200).boxed().toList(), i -> put(null, bytes(i, 100)));
        awaitIdle();
        try (S3Relay relay = relayed()) {
            List<BlobKey> evicted = new ArrayList<>();
            for (int node : List.of(0, 1)) {
                assertThat(budgeted("node" + node, 5000, 0, Set::of).sweep(key -> key.shareOf(2) == node, evicted::add))
                        .isBetween(40, 110);
                assertThat(relay.takeCount())
                        .as("four listings, three for the clock, and six for the batch")
                        .isEqualTo(13);
            }
            assertThat(evicted).hasSize(150).doesNotHaveDuplicates();
            evicted.addAll(listed());
            assertThat(evicted).containsExactlyInAnyOrderElementsOf(keys);

            relay.refusesBatches = true;
            assertThat(budgeted("single", 4000, 0, Set::of).sweep(any -> true, unused -> {}))
                    .isEqualTo(10);
            assertThat(listed()).hasSize(40);
        }
    }

    @Test
    void aMissingBucketOrAWrongSecretIsAFailureAndNotAnAbsence() throws IOException {
        BlobKey key = put(null, bytes(1, 10));
        BucketAddress.Keys wrong = new BucketAddress.Keys(S3Proxy.KEYS.accessKey(), "wrong");
        for (BucketAddress address : List.of(
                new BucketAddress("missing", prefix, server.endpoint(), "us-east-1", true, S3Proxy.KEYS),
                new BucketAddress(S3Proxy.BUCKET, prefix, server.endpoint(), "us-east-1", true, wrong))) {
            BlobStore broken = cached(new Bucket(address), "broken-" + address.bucket());
            assertThatThrownBy(() -> broken.find(key)).isInstanceOf(StoreUnavailable.class);
            assertThatThrownBy(() -> broken.open(key)).isInstanceOf(StoreUnavailable.class);
        }
    }

    @Test
    void aSweepSparesWhatAnotherNodeReadsOrPromisedAndWhatIsPinned() throws IOException {
        SharedBudgetBlobStore reader = budgeted("reader", 1000, 0, Set::of);
        BlobKey open = put(null, bytes(1, 100));
        BlobKey promised = put(null, bytes(2, 100));
        BlobKey pinned = put(null, bytes(3, 100));
        try (Blob blob = reader.open(open).orElseThrow()) {
            BlobKey idle = put(null, bytes(4, 100));
            assertThat(budgeted("early", 1, 0, Set::of, Duration.ofMinutes(1)).sweep(any -> true, unused -> {}))
                    .isZero();
            awaitIdle();
            // Each use comes at the worst time: after the sweep has begun.
            SharedBudgetBlobStore sweeper = budgeted("sweeper", 1, 0, () -> {
                try {
                    reader.renew();
                    reader.promise(promised);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
                return Set.of(pinned);
            });
            assertThat(sweeper.sweep(any -> true, unused -> {})).isOne();
            assertThat(listed())
                    .containsExactlyInAnyOrder(blob.info().key(), promised, pinned)
                    .doesNotContain(idle);
            assertThat(sweeper.usage()).isEqualTo(new Usage(Map.of(NS, 300L), 3, 1));
        }
    }

    @Test
    void aNewNodeEvictsTheLeastRecentlyUsedOfEachLane() throws IOException {
        BlobKey usedAgain = put(null, bytes(1, 100));
        put(null, bytes(2, 100));
        put("pr", bytes(3, 100));
        awaitSecondsSinceLastWrite(2);
        store.promise(usedAgain);
        BlobKey newer = put(null, bytes(4, 100));
        BlobKey scoped = put("pr", bytes(5, 100));
        awaitIdle();
        assertThat(budgeted("roomy", 400, 100, Set::of).sweep(any -> true, unused -> {}))
                .as("scoped blobs evict only each other")
                .isOne();
        assertThat(listed()).hasSize(4).contains(scoped);
        assertThat(budgeted("tight", 300, 100, Set::of).sweep(any -> true, unused -> {}))
                .isOne();
        assertThat(listed()).containsExactlyInAnyOrder(usedAgain, newer, scoped);
        assertThat(objects()).as("three blobs, their markers and the clock").hasSize(7);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aPromiseWaitsForAnEvictionThatHasBegun(boolean byTheFirstRelease) throws Exception {
        BlobKey key = put(null, bytes(1, 100));
        bucket.delete("uses/" + key.path());
        String notice = "evicting/" + (byTheFirstRelease ? key.path() + "/" : "") + "another-node";
        bucket.putLines(notice, byTheFirstRelease ? List.of() : List.of("another", key.path()));
        put(null, bytes(2, 100));
        BlobStore other = budgeted("other", 1000, 0, Set::of);
        FutureTask<Optional<BlobInfo>> promise = new FutureTask<>(() -> other.promise(key));
        new Thread(promise).start();
        Awaitility.await().until(() -> bucket.find("uses/" + key.path()).isPresent());
        assertThatThrownBy(() -> promise.get(300, TimeUnit.MILLISECONDS)).isInstanceOf(TimeoutException.class);
        bucket.delete("blobs/" + key.path());
        bucket.delete(notice);
        assertThat(promise.get()).isEmpty();
    }

    @Test
    void anEvictionLooksAtTheMarkerOnceMore() throws IOException {
        BlobKey key = put(null, bytes(1, 100));
        Instant listedAt = store.find(key).orElseThrow().modified();
        awaitSecondsSinceLastWrite(2);
        store.promise(key);
        assertThat(new UseMarkers(bucket, Duration.ZERO).evictIfIdle(List.of(key), listedAt))
                .isEmpty();
        assertThat(listed()).containsExactly(key);
    }

    @Test
    void aDownloadThatCannotFitIsRefusedBeforeItBeginsAndADamagedOneIsAbsentToWhoeverWaits() throws IOException {
        BlobKey key = put(null, bytes(1, 9 << 20));
        Staging full = new Staging(folder.resolve("full"), new DiskReserve(folder, Long.MAX_VALUE / 2));
        assertThatThrownBy(
                        () -> new CachedBlobStore(new S3BlobStore(bucket, full), folder.resolve("copies"), CACHE_BYTES)
                                .open(key))
                .isInstanceOf(NoRoom.class);

        overwrite(key, bytes(2, 9 << 20));
        assertThat(store.openWhole(key)).isEmpty();
    }

    /** From here on, the store is that of another node, behind the relay. */
    private S3Relay relayed() throws IOException {
        S3Relay relay = new S3Relay(server.endpoint());
        bucket = new Bucket(
                new BucketAddress(S3Proxy.BUCKET, prefix, relay.endpoint(), "us-east-1", true, S3Proxy.KEYS));
        store = budgeted("relayed", 1L << 30, 0, Set::of, Duration.ofHours(1));
        return relay;
    }

    /** With no grace time, three seconds of slack remain, and the bucket's clock is read in whole ones. */
    private void awaitIdle() {
        awaitSecondsSinceLastWrite(5);
    }

    private void awaitSecondsSinceLastWrite(int seconds) {
        Instant due = objects().stream()
                .map(S3Object::lastModified)
                .max(Instant::compareTo)
                .orElseThrow()
                .plusSeconds(seconds);
        Awaitility.await().until(() -> Instant.now().isAfter(due));
    }

    private List<S3Object> objects() {
        try (S3Client client = server.client()) {
            return client.listObjectsV2(
                            request -> request.bucket(S3Proxy.BUCKET).prefix(prefix))
                    .contents();
        }
    }

    private void overwrite(BlobKey key, byte[] bytes) throws IOException {
        try (Upload upload = staging.begin(Digest.Algorithm.SHA256)) {
            upload.copy(new ByteArrayInputStream(bytes), Long.MAX_VALUE);
            bucket.put("blobs/" + key.path(), upload);
        }
    }

    private Path copyOf(BlobKey key) {
        return folder.resolve("own/blobs").resolve(key.path());
    }

    private BlobStore cached(Bucket from, String node) throws IOException {
        return new CachedBlobStore(new S3BlobStore(from, staging), folder.resolve(node), CACHE_BYTES);
    }

    private SharedBudgetBlobStore budgeted(String node, long max, long scoped, Budget.Pins pins) throws IOException {
        return budgeted(node, max, scoped, pins, Duration.ZERO);
    }

    private SharedBudgetBlobStore budgeted(String node, long max, long scoped, Budget.Pins pins, Duration grace)
            throws IOException {
        return new SharedBudgetBlobStore(cached(bucket, node), bucket, new Budget(max, scoped, grace), pins);
    }
}
