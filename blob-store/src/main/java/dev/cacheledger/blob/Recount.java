package dev.cacheledger.blob;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/** Brings a {@link BlobOrder} into line with its store, after a crash or a change that was made behind its back. */
record Recount(BlobStore store, BlobOrder order, KeyLocks locks) {

    private static final int PAGE = 1000;

    /** A blob that the order lacks counts as last used when it was written. The store may be used meanwhile. */
    void run() throws IOException {
        AtomicLong listed = new AtomicLong();
        long before =
                order.totals().values().stream().mapToLong(BlobTotals::blobs).sum();
        try {
            store.list(info -> {
                try {
                    listed.addAndGet(addIfUnknown(info) ? 0 : 1);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        } catch (UncheckedIOException e) {
            throw requireNonNull(e.getCause());
        }
        if (listed.get() != before) {
            removeMissing();
        }
    }

    /** Takes the times from release 0.1's journal, a line of {@code MILLIS PATH} for each use, and deletes it. */
    void migrate(Path journal) throws IOException {
        if (!Files.exists(journal)) {
            return;
        }
        try (BufferedReader lines = Files.newBufferedReader(journal, ISO_8859_1)) {
            for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                int space = line.indexOf(' ');
                Optional<BlobKey> key =
                        line.matches("[0-9]{1,14} .+") ? BlobKey.fromPath(line.substring(space + 1)) : Optional.empty();
                Optional<BlobOrder.Item> known = key.isEmpty() ? Optional.empty() : order.find(key.get());
                if (known.isPresent()) {
                    order.put(new BlobOrder.Item(
                            key.orElseThrow(),
                            known.get().size(),
                            RecentUses.stampOf(Long.parseLong(line, 0, space, 10))));
                }
            }
        }
        Files.delete(journal);
    }

    void removeIfMissing(BlobKey key) throws IOException {
        synchronized (locks.of(key)) {
            if (order.find(key).isPresent() && !store.exists(key)) {
                order.remove(key);
            }
        }
    }

    private boolean addIfUnknown(BlobInfo info) throws IOException {
        synchronized (locks.of(info.key())) {
            boolean unknown = order.find(info.key()).isEmpty();
            if (unknown) {
                order.put(new BlobOrder.Item(
                        info.key(),
                        info.size(),
                        RecentUses.stampOf(info.modified().toEpochMilli())));
            }
            return unknown;
        }
    }

    private void removeMissing() throws IOException {
        for (List<BlobKey> page = order.after("", PAGE);
                !page.isEmpty();
                page = order.after(page.get(page.size() - 1).path(), PAGE)) {
            for (BlobKey key : page) {
                removeIfMissing(key);
            }
        }
    }
}
