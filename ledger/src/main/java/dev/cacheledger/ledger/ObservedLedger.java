package dev.cacheledger.ledger;

import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Resolution;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;
import java.util.Optional;
import java.util.function.BiConsumer;

/** Tells an observer of each decision to serve a value or not. The observer must not block. */
public final class ObservedLedger implements Ledger {
    private final Ledger ledger;
    private final BiConsumer<LookupRequest, Served> observer;

    public ObservedLedger(Ledger ledger, BiConsumer<LookupRequest, Served> observer) {
        this.ledger = ledger;
        this.observer = observer;
    }

    @Override
    public NamespaceSettings settings(Namespace namespace) {
        return ledger.settings(namespace);
    }

    @Override
    public Future<Served> serve(LookupRequest question, ValueFilter filter) {
        return ledger.serve(question, filter).map(served -> {
            observer.accept(question, served);
            return served;
        });
    }

    @Override
    public Future<Served> peek(LookupRequest question, ValueFilter filter) {
        return ledger.peek(question, filter);
    }

    @Override
    public Future<Optional<Content>> find(LookupRequest question) {
        return ledger.find(question);
    }

    @Override
    public void alsoServed(LookupRequest question, Served served) {
        observer.accept(question, served);
    }

    @Override
    public Future<Resolution> inspect(LookupRequest question) {
        return ledger.inspect(question);
    }

    @Override
    public Future<?> checkReady(Key key) {
        return ledger.checkReady(key);
    }

    @Override
    public Future<Receipt> write(Event event) {
        return ledger.write(event);
    }

    @Override
    public Blobs blobs() {
        return ledger.blobs();
    }
}
