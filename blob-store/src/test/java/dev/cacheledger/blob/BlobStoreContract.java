package dev.cacheledger.blob;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What every store promises. */
abstract class BlobStoreContract {
    static final Namespace NS = new Namespace("builds");

    @TempDir
    Path folder;

    Staging staging;
    BlobStore store;

    abstract BlobStore newStore() throws IOException;

    @BeforeEach
    void open() throws IOException {
        staging = new Staging(folder.resolve("staging"), new DiskReserve(folder, 0L));
        store = newStore();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 65_536, 65_537, 20_000_000})
    void bytesComeBackAsTheyWentIn(int size) throws IOException {
        byte[] bytes = bytes(size, size);
        BlobKey key = put(null, bytes);
        assertThat(key.digest()).isEqualTo(Digest.of(bytes));
        assertThat(store.find(key).orElseThrow().size()).isEqualTo(size);
        assertThat(read(key)).isEqualTo(bytes);
        assertThat(folder.resolve("staging")).isEmptyDirectory();
    }

    @Test
    void aDigestOpensNothingInAnotherNamespaceOrScope() throws IOException {
        BlobKey key = put("pr", bytes(1, 10));
        assertThat(store.open(key.unscoped())).isEmpty();
        assertThat(store.find(new BlobKey(Namespace.DEFAULT, "pr", key.digest())))
                .isEmpty();
    }

    @Test
    void aBlobIsReadWholeOnlyAtItsSizeAndWhileItIsThere() throws IOException {
        BlobKey key = put(null, bytes(1, 100));
        for (int round = 0; round < 2; round++) {
            assertThat(store.read(key, 99)).isEmpty();
            assertThat(store.read(key, 100)).contains(bytes(1, 100));
        }
        store.delete(key);
        assertThat(store.read(key, 100)).isEmpty();
    }

    @Test
    void anOpenBlobOutlivesItsDeletion() throws IOException {
        BlobKey key = put(null, bytes(2, 100_000));
        try (Blob blob = store.open(key).orElseThrow()) {
            assertThat(store.delete(key)).isTrue();
            assertThat(blob.stream().readAllBytes()).isEqualTo(bytes(2, 100_000));
        }
        assertThat(store.open(key)).isEmpty();
        assertThat(store.delete(key)).isFalse();
    }

    @Test
    void listingFindsEveryBlobOnce() throws IOException {
        List<BlobKey> keys = new ArrayList<>();
        for (int i = 0; i < 25; i++) {
            keys.add(put(i % 2 == 0 ? null : "pr", bytes(i, 10)));
        }
        assertThat(listed()).containsExactlyInAnyOrderElementsOf(keys);
    }

    @Test
    void identicalUploadsAtOnceAllSucceedAndLeaveOneBlob() throws Exception {
        ExecutorService pool = Executors.newFixedThreadPool(64);
        Set<BlobKey> keys = new HashSet<>();
        for (var upload :
                pool.invokeAll(Collections.<Callable<BlobKey>>nCopies(64, () -> put(null, bytes(3, 200_000))))) {
            keys.add(upload.get());
        }
        pool.shutdown();
        assertThat(listed()).hasSize(1).containsAll(keys);
        assertThat(read(listed().get(0))).isEqualTo(bytes(3, 200_000));
        assertThat(folder.resolve("staging")).isEmptyDirectory();
    }

    BlobKey put(String scope, byte[] bytes) throws IOException {
        try (Upload upload = staging.begin(Digest.Algorithm.SHA256)) {
            upload.copy(new ByteArrayInputStream(bytes), Long.MAX_VALUE);
            BlobKey key = new BlobKey(NS, scope, upload.digest());
            store.put(key, upload);
            return key;
        }
    }

    byte[] read(BlobKey key) throws IOException {
        try (Blob blob = store.open(key).orElseThrow()) {
            return blob.stream().readAllBytes();
        }
    }

    List<BlobKey> listed() throws IOException {
        List<BlobKey> keys = new ArrayList<>();
        store.list(info -> keys.add(info.key()));
        return keys;
    }

    static byte[] bytes(long seed, int size) {
        byte[] bytes = new byte[size];
        new Random(seed).nextBytes(bytes);
        return bytes;
    }
}
