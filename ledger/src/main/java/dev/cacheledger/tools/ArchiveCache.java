package dev.cacheledger.tools;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cacheledger.access.Permit;
import dev.cacheledger.blob.Upload;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Words;
import io.vertx.core.Future;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;

/**
 * The cache of a tool that stores one archive for each task. A broken archive would fail or spoil every build that is
 * served it, so it is refused as it is uploaded. One that came in another way is withdrawn when it is first met.
 */
public final class ArchiveCache {
    /** In a claim's metadata, the format that its upload was checked for. */
    private static final String CHECKED = "checked";

    private static final int LOOKUPS_AT_ONCE = 64;
    private static final int SMALL_GZIP_BYTES = 2048;

    private final Ledger ledger;
    private final Blobs blobs;
    private final ToolCache cache;
    private final ArchiveFormat format;
    private final Cache<Digest, Boolean> foundWhole =
            Caffeine.newBuilder().maximumSize(20_000).build();

    private ArchiveCache(Ledger ledger, String tool, Mode defaultMode, ArchiveFormat format) {
        this.ledger = ledger;
        this.blobs = ledger.blobs();
        this.cache = new ToolCache(ledger, tool, defaultMode);
        this.format = format;
    }

    public static ArchiveCache forGradle(Ledger ledger) {
        return new ArchiveCache(ledger, "gradle", Mode.KEEP_FIRST, ArchiveFormat.GZIP);
    }

    public static ArchiveCache forNx(Ledger ledger) {
        return new ArchiveCache(ledger, "nx", Mode.KEEP_FIRST, ArchiveFormat.GZIP);
    }

    /** Inserts replace, since {@code turbo --force} means to overwrite. */
    public static ArchiveCache forTurbo(Ledger ledger) {
        return new ArchiveCache(ledger, "turbo", Mode.REPLACE, ArchiveFormat.ZSTD);
    }

    public Future<Optional<Served>> get(Permit.Read permit, Map<String, String> parts) {
        return cache.get(permit, parts, this::isWhole);
    }

    /** What each download would get, without its bytes. Once the node fails to answer one, the rest are misses. */
    public Future<List<Optional<Content>>> findAll(Permit.Read permit, List<Map<String, String>> keys) {
        AtomicBoolean unavailable = new AtomicBoolean();
        return Futures.each(
                keys,
                LOOKUPS_AT_ONCE,
                parts -> unavailable.get()
                        ? succeededFuture(Optional.empty())
                        : ledger.find(cache.request(permit, parts))
                                .onFailure(unused -> unavailable.set(true))
                                .recover(ToolCache::missIfUnavailable));
    }

    public Future<Outcome> put(
            Permit.Write permit, Map<String, String> parts, Body body, Map<String, String> metadata) {
        Key key = cache.key(permit, parts);
        Map<String, String> marked = new HashMap<>(metadata);
        marked.put(CHECKED, Words.of(format));
        return blobs.receive(
                body, upload -> check(upload).compose(whole -> cache.insert(permit, key, whole, List.of(), marked)));
    }

    /** Gzip inflates a thousandfold at most, so checking a small one costs less than the way to a worker and back. */
    private Future<Upload> check(Upload upload) {
        try {
            return format == ArchiveFormat.GZIP && upload.size() <= SMALL_GZIP_BYTES
                    ? succeededFuture(requireWhole(upload))
                    : blobs.blocking(() -> requireWhole(upload));
        } catch (IOException | Refusal e) {
            return failedFuture(e);
        }
    }

    private Upload requireWhole(Upload upload) throws IOException {
        try (InputStream in = upload.open()) {
            if (format.isBroken(in, upload.size())) {
                throw new Refusal(Refusal.Kind.UNUSABLE, flaw() + ", so it was not stored");
            }
        }
        return upload;
    }

    private Future<Boolean> isWhole(Served served) {
        Content content = served.content();
        if (content.metadata().containsKey(CHECKED) || foundWhole.getIfPresent(content.digest()) != null) {
            return succeededFuture(true);
        }
        return blobs.blocking(() -> format.isBroken(served.value().stream(), content.size()))
                .compose(broken -> {
                    if (broken) {
                        return withdraw(served).map(false);
                    }
                    foundWhole.put(content.digest(), true);
                    return succeededFuture(true);
                });
    }

    /** Under a redirect, the value is withdrawn from no key: it may be whole for whoever wrote it there. */
    private Future<?> withdraw(Served served) {
        Key key = served.resolution().source().key();
        Selector selector =
                Selector.ANY.withId(key.id()).withDigest(served.claim().digest());
        Author server = new Author(Author.LEDGER.actor(), null, served.claim().confinement());
        return served.resolution().trace().via().isEmpty()
                ? ledger.write(Event.of(server, Invalidate.of(key.namespace(), selector, flaw())))
                : succeededFuture();
    }

    private String flaw() {
        return "the " + Words.of(format) + " archive is empty, cut short or damaged";
    }
}
