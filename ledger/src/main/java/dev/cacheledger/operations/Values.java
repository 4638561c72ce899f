package dev.cacheledger.operations;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.Written;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Terms;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.LookupResult;
import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Mode;
import io.vertx.core.Future;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** Putting and getting bytes. */
public record Values(Ledger ledger) {
    /** The caller must close what it is served. */
    public Future<LookupResult> get(Permit.Read permit, KeyRef key, LookupOptions options) {
        Function<KeyId, LookupRequest> lookup = options.requests(permit, ledger.settings(permit.namespace()));
        return ledger.catalog()
                .requireKept(options.at())
                .compose(kept -> ledger.catalog().idOf(permit.namespace(), key))
                .compose(id -> ledger.serve(lookup.apply(id).about(key), ValueFilter.ANY));
    }

    /** {@code asked} is given the namespace's terms, and returns those of the insert. */
    public Future<Written> put(Permit.Write permit, KeyRef ref, UnaryOperator<Terms> asked, Body body) {
        NamespaceSettings settings = ledger.settings(permit.namespace());
        Terms terms = asked.apply(settings.terms(Mode.KEEP_FIRST));
        Blobs blobs = ledger.blobs();
        return ledger.catalog()
                .keyOf(permit.namespace(), ref)
                .compose(key -> blobs.receive(
                                body,
                                upload -> blobs.keep(key.namespace(), permit.author(), upload, settings.inlineBytes()))
                        .map(content -> new Insert(key, content, terms)))
                .compose(insert -> ledger.write(permit.event(insert))
                        .map(receipt -> new Written(
                                insert.id(), receipt.outcome(), insert.content().digest(), null, receipt.time())));
    }
}
