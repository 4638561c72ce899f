package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.event.Author;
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
import java.util.List;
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
    private final LedgerObserver observer;
    private final Durations durations = new Durations();

    /** {@code used} is told of each key that a value was found through, and must not block. */
    public Ledger(
            Function<Namespace, NamespaceSettings> settings,
            StateReader state,
            LogWriter log,
            Blobs blobs,
            RunnersUp runnersUp,
            LedgerObserver observer,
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
        if (result instanceof LookupResult.NotServed) {
            durations.missed(request.author(), request.id());
        }
        observer.lookedUp(request, result);
        return result;
    }

    /** Tells the observer that a blob was sent by its hash. */
    public void observeBlob(Namespace namespace, Author author, long bytes) {
        observer.acted(namespace, author, bytes);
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
                ? new Event(asked.eventId(), asked.author(), stamp(insert, asked.author()), asked.importedTime())
                : asked;
        observer.acted(event.change().namespace(), event.author(), 0);
        Future<?> prepared = switch (event.change().kind()) {
            case INSERT -> evictions.evictLostRivals((Insert) event.change(), event.author());
            case REVIEWED -> evictions.protectBlobs((Reviewed) event.change());
            case INVALIDATE, REDIRECT, LEASE, EVICT, SIGN -> succeededFuture();
        };
        return prepared.compose(unused -> log.write(event));
    }

    /** Appends some invalidations, all or none, and waits until they are applied. */
    public Future<?> withdrawAll(List<Event> events) {
        return log.writeAll(events);
    }

    /** Records the eviction of those of a key's claims whose blobs are gone. */
    Future<?> evictLost(KeyPlace key) {
        return evictions.evictLost(key);
    }

    /** Adds to an insert what the server knows, and the fold cannot. */
    private Insert stamp(Insert insert, Author author) {
        return durations.stamp(settings(insert.namespace()).immutable() ? insert.asImmutable() : insert, author);
    }

    private void noteUse(LookupRequest request, Resolution resolution) {
        if (request.accepts(resolution)) {
            used.accept(request.namespace(), request.id());
            resolution.trace().via().forEach(id -> used.accept(request.namespace(), id));
        }
    }
}
