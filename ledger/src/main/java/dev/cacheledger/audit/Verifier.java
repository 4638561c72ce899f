package dev.cacheledger.audit;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.api.Verified;
import dev.cacheledger.archive.EventArchive;
import dev.cacheledger.blob.Blob;
import dev.cacheledger.blob.BlobInfo;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.blob.BlobStore;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.model.BlobNames;
import dev.cacheledger.model.Digest;
import dev.cacheledger.query.Verify;
import dev.cacheledger.state.ContentDigest;
import dev.cacheledger.state.StateDigest;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Checks a whole ledger: each partition's state against its log, the archive against the Merkle tree, and each blob against its digest. It blocks. {@code unchecked} is {@code store} without the wrappers that remember, or hide, what is damaged. */
public record Verifier(
        StateReader state,
        BlobStore unchecked,
        BlobStore store,
        @Nullable EventArchive archive) {
    private static final int MAX_NAMED = 100;
    private static final Duration REPORT_EVERY = Duration.ofMillis(500);

    /** Tells {@code report} how far it is about twice a second, and in the end, the result. */
    public void run(Consumer<Verified> report) throws IOException {
        Verify query =
                new Verify(UUID.randomUUID().toString(), state.horizon().await().isPresent());
        List<Verify.Progress> partitions;
        do {
            partitions = state.askAll(query).await();
            report.accept(Verified.progress(
                    "events", sum(partitions, Verify.Progress::done), sum(partitions, Verify.Progress::total)));
        } while (partitions.stream().anyMatch(partition -> partition.digest() == null));

        ContentDigest content = new ContentDigest();
        List<Digest> shares = partitions.stream()
                .flatMap(partition -> Stream.ofNullable(partition.content()))
                .toList();
        shares.forEach(content::add);
        BlobCheck blobs = new BlobCheck(store.usage().blobs(), report, content);
        unchecked.list(blobs::check);
        List<String> inArchive = new ArrayList<>();
        for (int partition = 0; archive != null && partition < partitions.size(); partition++) {
            Verified progress = Verified.progress("archived partitions", partition, partitions.size());
            new ArchiveCheck(archive, state, partition, inArchive::add).run(() -> report.accept(progress));
        }
        report.accept(new Verified(
                "done",
                sum(partitions, Verify.Progress::total),
                blobs.checked,
                0,
                StateDigest.combine(partitions.stream()
                        .map(partition -> requireNonNull(partition.digest()))
                        .toList()),
                sum(partitions, Verify.Progress::differing) + blobs.damaged + inArchive.size(),
                Stream.concat(
                                partitions.stream()
                                        .flatMap(partition -> partition.differences().stream())
                                        .limit(MAX_NAMED),
                                Stream.concat(
                                        blobs.named.stream(), inArchive.stream().limit(MAX_NAMED)))
                        .toList(),
                // During an upgrade, a node of an older version gives no share.
                shares.size() == partitions.size() ? content.digest() : null));
    }

    private static long sum(List<Verify.Progress> partitions, ToLongFunction<Verify.Progress> field) {
        return partitions.stream().mapToLong(field).sum();
    }

    private final class BlobCheck {
        private final long total;
        private final Consumer<Verified> report;
        private final ContentDigest content;
        private final List<String> named = new ArrayList<>();
        private long checked;
        private long damaged;
        private long reportedAt = System.nanoTime();

        BlobCheck(long total, Consumer<Verified> report, ContentDigest content) {
            this.content = content;
            this.total = total;
            this.report = report;
        }

        /** A damaged blob is deleted, since a node that checked it earlier would go on serving it. */
        void check(BlobInfo info) {
            BlobKey key = info.key();
            try (Blob blob = unchecked.open(key).orElse(null)) {
                if (blob != null && !BlobNames.matches(key.digest(), blob::stream)) {
                    store.delete(key);
                    if (damaged++ < MAX_NAMED) {
                        named.add("the blob " + key.path() + " did not match its digest, and has been deleted");
                    }
                } else if (blob != null) {
                    content.addBlob(key.path());
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
            checked++;
            if (System.nanoTime() - reportedAt > REPORT_EVERY.toNanos()) {
                reportedAt = System.nanoTime();
                report.accept(Verified.progress("blobs", checked, total));
            }
        }
    }
}
