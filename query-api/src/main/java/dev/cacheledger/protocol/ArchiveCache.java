package dev.cacheledger.protocol;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cacheledger.blob.Upload;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Words;
import io.vertx.core.Future;
import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;

/**
 * The cache of a tool that stores one archive for each task. A broken archive would fail or spoil every build that is
 * served it, so it is refused as it is uploaded. One that came in another way is withdrawn when it is first met.
 */
public final class ArchiveCache {
    /** In a claim's metadata, the format that its upload was checked for. */
    private static final String CHECKED = "checked";

    private final Ledger ledger;
    private final Blobs blobs;
    private final ToolCache cache;
    private final ArchiveFormat format;
    private final Cache<Digest, Boolean> foundWhole =
            Caffeine.newBuilder().maximumSize(20_000).build();

    public ArchiveCache(Ledger ledger, String tool, Mode defaultMode, ArchiveFormat format) {
        this.ledger = ledger;
        this.blobs = ledger.blobs();
        this.cache = new ToolCache(ledger, tool, defaultMode);
        this.format = format;
    }

    public Key key(Call call, Map<String, String> parts) {
        return cache.key(call, parts);
    }

    public Future<Reply> get(Call call, Key key, Function<Served, Reply> hit) {
        return cache.get(
                cache.question(call.author(), key), this::isWhole, served -> succeededFuture(hit.apply(served)));
    }

    /** What a download would get, without its bytes. */
    public Future<Optional<Content>> find(Author author, Key key) {
        return ledger.find(cache.question(author, key));
    }

    public Future<Reply> put(Call call, Key key, Map<String, String> metadata) {
        Map<String, String> marked = new HashMap<>(metadata);
        marked.put(CHECKED, Words.of(format));
        return blobs.receive(
                call.body(blobs.maxBytes()),
                Digest.Algorithm.SHA256,
                blobs.maxBytes(),
                upload -> blobs.blocking(() -> requireWhole(upload))
                        .compose(whole -> cache.insert(call, key, whole, List.of(), marked)));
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
        Content content = requireNonNull(served.content());
        if (content.metadata().containsKey(CHECKED) || foundWhole.getIfPresent(content.digest()) != null) {
            return succeededFuture(true);
        }
        return blobs.blocking(() -> format.isBroken(served.stream(), content.size()))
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
        Key key = requireNonNull(served.resolution().entry()).key();
        Selector selector =
                Selector.ANY.withId(key.id()).withDigest(served.claim().digest());
        Author server = new Author(Author.LEDGER.actor(), null, served.claim().confinement());
        return served.resolution().via().isEmpty()
                ? ledger.write(Event.of(server, Invalidate.of(key.namespace(), selector, flaw())))
                : succeededFuture();
    }

    private String flaw() {
        return "the " + Words.of(format) + " archive is empty, cut short or damaged";
    }
}
