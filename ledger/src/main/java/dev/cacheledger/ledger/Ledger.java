package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Resolution;
import dev.cacheledger.state.KeyPlace;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Function;

/**
 * Lookups and writes, on the log and its fold. It adds the one thing that those cannot know: whether a claim's blobs are
 * there. It checks no permission. Call it on an event loop; its futures complete there.
 */
public final class Ledger {
    /**
     * Marks, in its metadata, a claim that was inserted before all its blobs were there. It is not served until they
     * are, but it has lost nothing, so no eviction is recorded.
     */
    public static final String AWAITS_BLOBS = "awaits-blobs";

    private final Function<Namespace, NamespaceSettings> settings;
    private final StateReader state;
    private final LogWriter log;
    private final Blobs blobs;
    private final Catalog catalog;
    private final Evictions evictions;
    private final BiConsumer<Namespace, KeyId> used;
    private final BiConsumer<LookupRequest, LookupResult> observer;

    /** {@code observer} is told of each decision to serve a value or not, and {@code used} of each key that a value was found through. Neither may block. */
    public Ledger(
            Function<Namespace, NamespaceSettings> settings,
            StateReader state,
            LogWriter log,
            Blobs blobs,
            RunnersUp runnersUp,
            BiConsumer<LookupRequest, LookupResult> observer,
            BiConsumer<Namespace, KeyId> used) {
        this.used = used;
        this.settings = settings;
        this.state = state;
        this.log = log;
        this.blobs = blobs;
        this.observer = observer;
        this.catalog = new Catalog(state);
        this.evictions = new Evictions(state, log, new ClaimBlobs(blobs), runnersUp);
    }

    public NamespaceSettings settings(Namespace namespace) {
        return settings.apply(namespace);
    }

    public Blobs blobs() {
        return blobs;
    }

    public Catalog catalog() {
        return catalog;
    }

    /** Resolves a lookup in order to hand out the value. The caller must close what it is served. */
    public Future<LookupResult> serve(LookupRequest request, ValueFilter filter) {
        return peek(request, filter).map(result -> observe(request, result));
    }

    /** Like {@link #serve}, for a value that the server only consults. The observer is not told. */
    public Future<LookupResult> peek(LookupRequest request, ValueFilter filter) {
        return new LookupAttempt(state, blobs, evictions, request)
                .serve(filter)
                .onSuccess(result -> noteUse(request, result.resolution()));
    }

    /** Tells the observer of a decision, such as that a claim was handed out in a listing besides the winner. */
    public LookupResult observe(LookupRequest request, LookupResult result) {
        observer.accept(request, result);
        return result;
    }

    /** Resolves a lookup in order to describe it. */
    public Future<Resolution> inspect(LookupRequest request) {
        return new LookupAttempt(state, blobs, evictions, request).inspect();
    }

    /** What a lookup would be served, without opening it. */
    public Future<Optional<Content>> find(LookupRequest request) {
        return inspect(request)
                .onSuccess(resolution -> noteUse(request, resolution))
                .compose(resolution -> resolution instanceof Resolution.Found found && request.accepts(found)
                        ? state.content(found)
                        : succeededFuture(Optional.empty()));
    }

    /** Fails as a lookup of {@code key} would while this node cannot answer. A write would wait ten times as long. */
    public Future<?> checkReady(Key key) {
        return state.recentEntry(key.namespace(), key.id());
    }

    /** Appends an event and waits until it is applied. An insert's blobs must be in {@link #blobs} already. */
    public Future<Receipt> write(Event asked) {
        Event event = asked.change() instanceof Insert insert
                        && settings(insert.namespace()).immutable()
                ? new Event(asked.eventId(), asked.author(), insert.asImmutable(), asked.importedTime())
                : asked;
        Future<?> prepared = switch (event.change().kind()) {
            case INSERT -> evictions.evictLostRivals((Insert) event.change(), event.author());
            case REVIEWED -> evictions.protectBlobs((Reviewed) event.change());
            case INVALIDATE, REDIRECT, LEASE, EVICT, SIGN -> succeededFuture();
        };
        return prepared.compose(unused -> log.write(event));
    }

    /** Records the eviction of those of a key's claims whose blobs are gone. */
    Future<?> evictLost(KeyPlace key) {
        return evictions.evictLost(key);
    }

    private void noteUse(LookupRequest request, Resolution resolution) {
        if (request.accepts(resolution)) {
            used.accept(request.namespace(), request.id());
            resolution.trace().via().forEach(id -> used.accept(request.namespace(), id));
        }
    }
}
