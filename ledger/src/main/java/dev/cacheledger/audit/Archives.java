package dev.cacheledger.audit;

import dev.cacheledger.archive.ArchiveReplay;
import dev.cacheledger.archive.ArchiveSearch;
import dev.cacheledger.archive.EventArchive;
import dev.cacheledger.event.Selector;
import dev.cacheledger.files.FileFailures;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.ReadTimeline;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.state.Cursor;
import dev.cacheledger.state.Direction;
import dev.cacheledger.state.Place;
import io.vertx.core.Future;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.apache.commons.io.function.IOSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Reads the archive.
 *
 * @param archive null if the ledger has none
 * @param threads for reads that block
 */
public record Archives(@Nullable EventArchive archive, Executor threads) {

    public Future<Audit.Timeline> search(Namespace namespace, Selector selector, Map<Integer, Place> from, int limit) {
        EventArchive files = require();
        return blocking(() -> {
            List<ReadTimeline.Page> pages = new ArrayList<>();
            for (int partition = 0; partition < files.partitions(); partition++) {
                pages.add(new ArchiveSearch(
                                files,
                                partition,
                                ReadTimeline.of(
                                        partition, namespace, selector, Direction.FORWARD, from.get(partition), limit))
                        .page());
            }
            return Audit.merge(pages, from, Comparator.naturalOrder(), limit);
        });
    }

    /** Refuses unless the archive has every event that each partition has sealed. */
    Future<Boolean> requireWhole(List<Cursor> partitions) {
        EventArchive files = require();
        return blocking(() -> {
            for (int partition = 0; partition < partitions.size(); partition++) {
                OptionalLong gap = ArchiveReplay.gap(
                        files.parts(partition),
                        partitions.get(partition).horizon().sealed().sequence());
                if (gap.isPresent()) {
                    throw new Refusal(
                            Refusal.Kind.FORGOTTEN,
                            "the archive lacks event " + gap.getAsLong() + " of partition " + partition
                                    + ", so it cannot be replayed; it was turned on after that was forgotten, or a file has been deleted");
                }
            }
            return true;
        });
    }

    EventArchive require() {
        if (archive == null) {
            throw new BadInput("archive", "this ledger has none; set history.archive in its configuration");
        }
        return archive;
    }

    private <T> Future<T> blocking(IOSupplier<T> read) {
        return Futures.here(CompletableFuture.supplyAsync(
                () -> {
                    try {
                        return read.get();
                    } catch (EventArchive.Damaged e) {
                        throw new Refusal(Refusal.Kind.UNUSABLE, String.valueOf(e.getMessage()));
                    } catch (IOException e) {
                        throw new Unavailable("the archive cannot be read (" + FileFailures.describe(e) + ")");
                    }
                },
                threads));
    }
}
