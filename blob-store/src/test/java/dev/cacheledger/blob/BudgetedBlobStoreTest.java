package dev.cacheledger.blob;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.files.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class BudgetedBlobStoreTest extends BlobStoreContract {
    private final Set<BlobKey> pinned = new HashSet<>();
    private final List<BlobKey> evicted = new ArrayList<>();
    private Instant now = Instant.parse("2030-01-01T00:00:00Z");
    private Budget budget = new Budget(30_000_000, 0, Duration.ofSeconds(60));
    private BudgetedBlobStore budgeted;

    @Override
    BlobStore newStore() throws IOException {
        close();
        budgeted = new BudgetedBlobStore(
                new VerifyingBlobStore(new FolderBlobStore(folder.resolve("blobs"))),
                budget,
                () -> pinned,
                folder,
                () -> now);
        return budgeted;
    }

    @Test
    void theLeastRecentlyUsedGoFirstAndTheOrderSurvivesARestart() throws IOException {
        List<BlobKey> keys = fill(null, 5);
        read(keys.get(0));
        store.promise(keys.get(2));
        store.find(keys.get(1));
        assertThat(sweep()).as("all are within their grace time").isZero();

        store = newStore();
        sweepAfterGrace();
        assertThat(listed()).containsExactlyInAnyOrder(keys.get(4), keys.get(0), keys.get(2));
        assertThat(budgeted.usage().bytes()).isEqualTo(300);
    }

    @Test
    void whatIsOpenPinnedOrJustPromisedStays() throws IOException {
        List<BlobKey> keys = fill(null, 5);
        pinned.add(keys.get(0));
        try (Blob open = store.open(keys.get(1)).orElseThrow()) {
            now = now.plusSeconds(3600);
            store.promise(keys.get(2));
            store.promise(keys.get(3));
            sweep();
            assertThat(listed()).contains(open.info().key()).containsExactlyInAnyOrderElementsOf(keys.subList(0, 4));
        }
    }

    @Test
    void aBlobThatWasOpenedAtOnceIsHeldAndCountsAsUsed() throws IOException {
        List<BlobKey> keys = fill(null, 5);
        try (Blob held = store.openAtOnce(keys.get(0)).orElseThrow()) {
            store.promise(keys.get(3));
            store.promise(keys.get(4));
            store.openAtOnce(keys.get(1)).orElseThrow().close();
            sweepAfterGrace();
            assertThat(listed()).containsExactlyInAnyOrder(held.info().key(), keys.get(1), keys.get(4));
        }
    }

    @Test
    void aReadFromMemoryCountsAsAUse() throws IOException {
        List<BlobKey> keys = fill(null, 5);
        store.read(keys.get(0), 100);
        store.promiseEach(keys.subList(1, 5));
        assertThat(store.readAtOnce(keys.get(0))).isPresent();
        sweepAfterGrace();
        assertThat(listed()).containsExactlyInAnyOrder(keys.get(0), keys.get(3), keys.get(4));
    }

    @Test
    void scopedBlobsEvictOnlyEachOther() throws IOException {
        List<BlobKey> trusted = fill(null, 2);
        List<BlobKey> scoped = List.of(put("pr", bytes(7, 100)), put("pr", bytes(8, 100)), put("pr", bytes(9, 100)));
        assertThatThrownBy(() -> put("pr", bytes(10, 100))).isInstanceOf(NoRoom.class);
        sweepAfterGrace();
        assertThat(listed()).containsExactlyInAnyOrder(trusted.get(0), trusted.get(1), scoped.get(2));
    }

    @Test
    void aBlobLargerThanTheBudgetIsRefusedAndEvictsNothing() throws IOException {
        List<BlobKey> keys = fill(null, 3);
        assertThatThrownBy(() -> put(null, bytes(9, 301))).isInstanceOf(NoRoom.class);
        sweepAfterGrace();
        assertThat(listed()).containsExactlyInAnyOrderElementsOf(keys);
    }

    @Test
    void shrinkingBelowTheBudgetStopsAtWhatWasUsedAfterATime() throws IOException {
        List<BlobKey> keys = fill(null, 3);
        Instant then = now;
        now = now.plusSeconds(1);
        read(keys.get(0));
        sweepAfterGrace();
        budgeted.shrinkTo(0, then, evicted::add);
        assertThat(listed()).containsOnly(keys.get(0));
    }

    @Test
    void theJournalOfTheReleaseGivesTheOrder() throws IOException {
        List<BlobKey> keys = fill(null, 5);
        close();
        Folders.delete(folder.resolve("blob-order"));
        StringBuilder journal = new StringBuilder();
        List<Integer> used = List.of(0, 1, 2, 3, 4, 1, 0);
        for (int i = 0; i < used.size(); i++) {
            journal.append("\n" + (1000 + i) + " " + keys.get(used.get(i)).path());
        }
        Files.writeString(folder.resolve("blob-usage"), journal + "\n17 torn/li");
        store = newStore();
        sweepAfterGrace();
        assertThat(listed()).containsExactlyInAnyOrder(keys.get(4), keys.get(1), keys.get(0));
        assertThat(evicted).containsExactly(keys.get(2), keys.get(3));
        assertThat(folder.resolve("blob-usage")).doesNotExist();
    }

    @Test
    void blobsThatCameOrWentBehindItsBackAreCountedAndADamagedOrderIsMadeAnew() throws IOException {
        List<BlobKey> keys = fill(null, 3);
        close();
        store = new FolderBlobStore(folder.resolve("blobs"));
        store.delete(keys.get(0));
        put(null, bytes(9, 7));
        store = newStore();
        Awaitility.await().until(() -> budgeted.usage().bytes() == 207);
        close();
        Files.writeString(folder.resolve("blob-order/CURRENT"), "damaged");
        assertThat(newStore().usage().bytes()).isEqualTo(207);
    }

    @AfterEach
    void close() throws IOException {
        if (budgeted != null) {
            budgeted.close();
            budgeted = null;
        }
    }

    private int sweep() throws IOException {
        return budgeted.sweep(evicted::add);
    }

    /** Shrinks the budget to three blobs of 100 bytes, and puts some. */
    private List<BlobKey> fill(String scope, int count) throws IOException {
        budget = new Budget(300, 0, budget.grace());
        store = newStore();
        List<BlobKey> keys = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            keys.add(put(scope, bytes(i, 100)));
        }
        return keys;
    }

    private void sweepAfterGrace() throws IOException {
        now = now.plus(budget.grace());
        sweep();
    }
}
