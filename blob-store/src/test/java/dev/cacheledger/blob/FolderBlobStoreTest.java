package dev.cacheledger.blob;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CyclicBarrier;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FolderBlobStoreTest extends BlobStoreContract {
    @Override
    BlobStore newStore() throws IOException {
        return new VerifyingBlobStore(new FolderBlobStore(folder.resolve("blobs")));
    }

    @Test
    void theLayoutOnDiskIsFixed() throws IOException {
        put(null, "abc".getBytes(UTF_8));
        assertThat(folder.resolve(
                        "blobs/builds/_/sha256/ba/ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"))
                .hasContent("abc");
    }

    @ParameterizedTest
    @ValueSource(ints = {500, 1000})
    void aTruncatedOrDamagedBlobIsAbsentUntilItIsUploadedAgain(int damagedSize) throws IOException {
        BlobKey key = put(null, bytes(1, 1000));
        Path file = folder.resolve("blobs").resolve(key.path());
        Files.setLastModifiedTime(Files.write(file, bytes(2, damagedSize)), FileTime.fromMillis(1));
        assertThat(store.find(key)).isEmpty();
        assertThat(file).doesNotExist();
        assertThat(read(put(null, bytes(1, 1000)))).isEqualTo(bytes(1, 1000));
    }

    @Test
    void onlyABlobThatIsCheckedUnchangedAndLocalOpensAtOnce() throws IOException {
        BlobKey key = put(null, bytes(1, 1000));
        try (Blob blob = store.openAtOnce(key).orElseThrow()) {
            assertThat(blob.stream()).hasBinaryContent(bytes(1, 1000));
        }
        assertThat(newStore().openAtOnce(key)).isEmpty();
        assertThat(new FolderBlobStore(folder.resolve("blobs"), true).openAtOnce(key))
                .isEmpty();

        Path file = folder.resolve("blobs").resolve(key.path());
        Files.setLastModifiedTime(Files.write(file, bytes(2, 1000)), FileTime.fromMillis(1));
        assertThat(store.openAtOnce(key)).isEmpty();
    }

    @Test
    void aSmallLocalBlobThatIsReadOftenComesFromMemoryWhileItsFileIsUnchanged() throws IOException {
        BlobKey key = put(null, bytes(1, 1000));
        assertThat(readOften(store, key)).contains(Bytes.of(bytes(1, 1000)));
        assertThat(store.readAtOnce(key)).isPresent();
        assertThat(readOften(store, put(null, bytes(2, 100_000)))).isEmpty();

        BlobStore shared = new VerifyingBlobStore(new FolderBlobStore(folder.resolve("blobs"), true));
        assertThat(shared.read(key, 1000)).isPresent();
        assertThat(readOften(shared, key)).isEmpty();

        Files.delete(folder.resolve("blobs").resolve(key.path()));
        assertThat(readOften(store, key)).isEmpty();
    }

    @Test
    void damageThatLeftTheSizeAndTheTimeIsFoundWhenTheBlobIsCopiedToMemory() throws IOException {
        BlobKey key = put(null, bytes(1, 1000));
        Path file = folder.resolve("blobs").resolve(key.path());
        FileTime written = Files.getLastModifiedTime(file);
        Files.setLastModifiedTime(Files.write(file, bytes(2, 1000)), written);
        assertThat(readOften(store, key)).isEmpty();
        assertThat(store.open(key)).isEmpty();
        assertThat(file).doesNotExist();
    }

    /** The last of enough reads at once to make a copy. */
    private static Optional<Bytes> readOften(BlobStore from, BlobKey key) throws IOException {
        for (int i = 1; i < VerifyingBlobStore.READS_PER_COPY; i++) {
            from.readAtOnce(key);
        }
        return from.readAtOnce(key);
    }

    @Test
    void aShortUploadCanBeStoredTwiceAndLeavesNothingToClose() throws IOException {
        try (Upload upload = staging.begin(Digest.Algorithm.SHA256)) {
            upload.write(ByteBuffer.wrap(bytes(1, 1000)));
            for (String scope : List.of("one", "two")) {
                BlobKey key = new BlobKey(NS, scope, upload.digest());
                store.put(key, upload);
                assertThat(read(key)).isEqualTo(bytes(1, 1000));
                assertThat(folder.resolve("staging")).isEmptyDirectory();
            }
        }
    }

    @Test
    void otherBytesUnderTheSameNameNeverOverwrite() throws IOException {
        BlobKey key = put(null, bytes(1, 10));
        try (Upload colliding = staging.begin(Digest.Algorithm.SHA256)) {
            colliding.write(ByteBuffer.wrap(bytes(2, 10)));
            store.put(key, colliding);
        }
        assertThat(read(key)).isEqualTo(bytes(1, 10));
    }

    @Test
    void storesThatShareNothingButTheFolderAgreeOnItsBlobsAndItsId() throws Exception {
        int stores = 8;
        CyclicBarrier together = new CyclicBarrier(stores);
        Callable<String> fill = () -> {
            FolderBlobStore own = new FolderBlobStore(folder.resolve("blobs"));
            together.await(30, TimeUnit.SECONDS);
            String id = own.id();
            for (int i = 0; i < 10; i++) {
                try (Upload upload = staging.begin(Digest.Algorithm.SHA256)) {
                    upload.write(ByteBuffer.wrap(bytes(i, 100)));
                    together.await(30, TimeUnit.SECONDS);
                    own.put(new BlobKey(NS, "s" + i, upload.digest()), upload);
                }
            }
            return id;
        };
        ExecutorService pool = Executors.newFixedThreadPool(stores);
        Set<String> ids = new HashSet<>();
        for (var filled : pool.invokeAll(Collections.nCopies(stores, fill))) {
            ids.add(filled.get());
        }
        pool.shutdown();
        assertThat(ids).hasSize(1).doesNotContain(new FolderBlobStore(folder.resolve("other")).id());
        assertThat(listed()).hasSize(10);
    }

    @Test
    void threadsThatAskForTheDigestAtOnceGetTheSameOne() throws IOException {
        for (int i = 0; i < 2000; i++) {
            Upload upload = staging.begin(Digest.Algorithm.SHA256);
            upload.write(ByteBuffer.wrap(bytes(i, 100)));
            assertThat(IntStream.range(0, 4).parallel().mapToObj(unused -> upload.digest()))
                    .containsOnly(Digest.of(bytes(i, 100)));
        }
    }

    @Test
    void whatACrashLeftInStagingIsRemovedAtTheNextStart() throws IOException {
        staging.begin(Digest.Algorithm.SHA256).write(ByteBuffer.allocate(100_000));
        assertThat(folder.resolve("staging")).isNotEmptyDirectory();
        staging = new Staging(folder.resolve("staging"), new DiskReserve(folder, 0L));
        assertThat(folder.resolve("staging")).isEmptyDirectory();
    }

    @Test
    void aBlobThatWasReadIsNotServedFromMemoryOnceItsFileIsGone() throws IOException {
        Path root = folder.resolve("remembering");
        store = new VerifyingBlobStore(new FolderBlobStore(root));
        BlobKey key = put(null, bytes(1, 100));
        assertThat(store.read(key, 100)).isPresent();
        Files.delete(root.resolve(key.path()));
        assertThat(store.read(key, 100)).isEmpty();
    }
}
