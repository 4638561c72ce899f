package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.ScanEntries;
import dev.cacheledger.rules.Logged;
import dev.cacheledger.state.IndexTerm;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.HashSet;
import java.util.Set;

/**
 * Deletes the bytes behind a purge that has been applied. It goes by the history, which also has the claims that were
 * withdrawn before or that their entry has dropped. So repeating a purge finishes one that was interrupted.
 */
public final class Purge {
    private static final int PAGE = 500;

    /**
     * What a purge did to bytes.
     *
     * @param inline values that are in the log, and so could not be deleted
     */
    public record Result(long blobs, long inline) {}

    private final Catalog catalog;
    private final Blobs blobs;
    private final Namespace namespace;
    private final Selector selector;
    private final Instant time;
    private long deleted;
    private long inline;

    private Purge(Catalog catalog, Blobs blobs, Invalidate purge, Instant time) {
        this.catalog = catalog;
        this.blobs = blobs;
        this.namespace = purge.namespace();
        this.selector = purge.selector();
        this.time = time;
    }

    public static Future<Result> of(Catalog catalog, Blobs blobs, Invalidate purge, Receipt receipt) {
        return new Purge(catalog, blobs, purge, receipt.time()).run();
    }

    private Future<Result> run() {
        Selector keys = Selector.ANY.withId(selector.id()).withParts(selector.parts());
        IndexTerm writer = selector.writer() == null ? null : IndexTerm.writer(selector.writer());
        return catalog.scanAll(
                        new ScanEntries(namespace, keys, writer, null, PAGE),
                        entries -> Futures.each(
                                        entries, 16, entry -> walk(entry.key().id(), 0))
                                .map(true))
                .compose(unused -> deleteByDigest())
                .map(count -> new Result(deleted + count, inline));
    }

    private Future<Boolean> walk(KeyId id, long after) {
        return catalog.history(namespace, id, after, PAGE).compose(events -> {
            Set<BlobKey> doomed = new HashSet<>();
            events.forEach(recorded -> collect(recorded.logged(), doomed));
            return blobs.delete(doomed).compose(count -> {
                deleted += count;
                return events.size() < PAGE
                        ? succeededFuture(true)
                        : walk(id, events.get(PAGE - 1).logged().sequence());
            });
        });
    }

    private void collect(Logged logged, Set<BlobKey> doomed) {
        Author author = logged.event().author();
        if (logged.event().change() instanceof Insert insert
                && !logged.time().isAfter(time)
                && selector.matches(author, insert.content().digest(), logged.time())) {
            inline += insert.content().inline() == null ? 0 : 1;
            doomed.addAll(Blobs.keysOf(namespace, author.scope(), insert.content()));
        }
    }

    /** A digest alone also names a blob that is no claim's value, such as one of Bazel's outputs. */
    private Future<Long> deleteByDigest() {
        Digest digest = selector.digest();
        return digest != null && selector.equals(Selector.ANY.withDigest(digest))
                ? blobs.deleteInEveryScope(namespace, digest)
                : succeededFuture(0L);
    }
}
