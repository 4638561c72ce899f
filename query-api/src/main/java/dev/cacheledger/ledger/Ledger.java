package dev.cacheledger.ledger;

import dev.cacheledger.event.Event;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Resolution;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;

/** All that a protocol needs. Call it on an event loop; its futures complete there. */
public interface Ledger {
    /**
     * Marks, in its metadata, a claim that was inserted before all its blobs were there. It is not served until they
     * are, but it has lost nothing, so no eviction is recorded.
     */
    String AWAITS_BLOBS = "awaits-blobs";

    NamespaceSettings settings(Namespace namespace);

    /** Resolves a lookup in order to hand out the value. The caller must close what it gets. */
    Future<Served> serve(Question question);

    /** Puts on the record that a claim was handed out besides the winner, as in a listing. */
    default void alsoServed(Question question, Served served) {}

    /** Resolves a lookup in order to describe it. */
    Future<Resolution> inspect(Question question);

    /** Appends an event and waits until it is applied. An insert's blobs must be in {@link #blobs} already. */
    Future<Receipt> write(Event event);

    Blobs blobs();
}
