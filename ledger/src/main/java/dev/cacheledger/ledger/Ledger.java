package dev.cacheledger.ledger;

import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Resolution;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;
import java.util.Optional;

/** All that a protocol needs. Call it on an event loop; its futures complete there. */
public interface Ledger {
    /**
     * Marks, in its metadata, a claim that was inserted before all its blobs were there. It is not served until they
     * are, but it has lost nothing, so no eviction is recorded.
     */
    String AWAITS_BLOBS = "awaits-blobs";

    NamespaceSettings settings(Namespace namespace);

    /** Resolves a lookup in order to hand out the value. The caller must close what it gets. */
    Future<Served> serve(LookupRequest question, ValueFilter filter);

    default Future<Served> serve(LookupRequest question) {
        return serve(question, ValueFilter.ANY);
    }

    /** Like {@link #serve}, for a value that the server only consults. It is not recorded as served. */
    Future<Served> peek(LookupRequest question, ValueFilter filter);

    /** Puts on the record that a claim was handed out besides the winner, as in a listing. */
    default void alsoServed(LookupRequest question, Served served) {}

    /** What a lookup would be served, without opening it. */
    Future<Optional<Content>> find(LookupRequest question);

    /** Resolves a lookup in order to describe it. */
    Future<Resolution> inspect(LookupRequest question);

    /** Fails as a lookup of {@code key} would while this node cannot answer. A write would wait ten times as long. */
    Future<?> checkReady(Key key);

    /** Appends an event and waits until it is applied. An insert's blobs must be in {@link #blobs} already. */
    Future<Receipt> write(Event event);

    Blobs blobs();
}
