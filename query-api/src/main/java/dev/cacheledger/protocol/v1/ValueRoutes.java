package dev.cacheledger.protocol.v1;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.Headers;
import dev.cacheledger.api.Miss;
import dev.cacheledger.api.Needs;
import dev.cacheledger.api.Written;
import dev.cacheledger.event.Aging;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Expect;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Signature;
import dev.cacheledger.event.Terms;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Problems;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Times;
import dev.cacheledger.model.Verdict;
import dev.cacheledger.model.Words;
import dev.cacheledger.rules.RankedClaim;
import dev.cacheledger.rules.Resolution;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Stream;

/** Putting and getting bytes. */
final class ValueRoutes {
    private final Ledger ledger;
    private final Catalog catalog;

    ValueRoutes(Ledger ledger, Catalog catalog) {
        this.ledger = ledger;
        this.catalog = catalog;
    }

    List<Route> routes() {
        return List.of(
                Route.get(Asked.BASE + "/value", this::get),
                Route.put(Asked.BASE + "/value", this::put),
                Route.get(Asked.BASE + "/needs", this::needs));
    }

    private Future<Reply> get(Call call) {
        return serve(call).map(ValueRoutes::reply);
    }

    private Future<Reply> needs(Call call) {
        return serve(call).map(served -> {
            served.close();
            Content content = served.content();
            return Reply.json(new Needs(content == null ? List.of() : content.needs()));
        });
    }

    private Future<Served> serve(Call call) {
        Namespace namespace = call.namespace();
        QueryParameters query = call.query();
        KeyRef key = Asked.key(namespace, query);
        Function<KeyId, LookupRequest> lookup = Asked.lookup(call, query, ledger.settings(namespace));
        query.done();
        return catalog.idOf(namespace, key)
                .compose(id -> ledger.serve(lookup.apply(id).about(key)));
    }

    private static Reply reply(Served served) {
        Resolution resolution = served.resolution();
        RankedClaim winner = resolution.winner();
        Reason reason = resolution.reason();
        Reply reply = served.content() == null || winner == null
                ? Reply.json(404, new Miss(resolution.id(), resolution.status(), reason))
                        .header(Headers.REASON, reason == null ? null : Words.of(reason))
                : Reply.value(served)
                        .header(Headers.DIGEST, winner.claim().digest())
                        .header(Headers.EXPIRES, winner.claim().latest().expiresAt())
                        .header(Headers.ALERT, winner.alert() ? true : null);
        return reply.header(Headers.ID, resolution.id()).header(Headers.STATUS, Words.of(resolution.status()));
    }

    private Future<Reply> put(Call call) {
        Namespace namespace = call.namespace();
        NamespaceSettings settings = ledger.settings(namespace);
        QueryParameters query = call.query();
        KeyRef ref = Asked.key(namespace, query);
        Terms terms = terms(query, settings.terms(Mode.KEEP_FIRST));
        query.done();
        Blobs blobs = ledger.blobs();
        return catalog.keyOf(namespace, ref)
                .compose(key -> blobs.receive(
                                call.body(blobs.maxBytes()),
                                Digest.Algorithm.SHA256,
                                blobs.maxBytes(),
                                upload -> blobs.keep(namespace, call.author(), upload, settings.inlineBytes()))
                        .map(content -> new Insert(key, content, terms)))
                .compose(insert -> ledger.write(call.event(insert)).map(receipt -> reply(insert, receipt)));
    }

    private static Terms terms(QueryParameters query, Terms defaults) {
        Duration ttl = query.take("ttl", Times::parseDuration);
        Instant expiresAt = query.take("expiresAt", Times::parseTime);
        String signatures = query.text("signature");
        return new Terms(
                query.prefixed("attr."),
                requireNonNullElse(query.word("mode", Mode.class), defaults.mode()),
                requireNonNullElse(query.word("verdict", Verdict.class), defaults.verdict()),
                new Aging(ttl == null ? defaults.aging().ttl() : ttl, null, expiresAt),
                query.take("expect", (field, text) -> Expect.parse(text)),
                query.number("lease"),
                signatures == null
                        ? List.of()
                        : Stream.of(signatures.split(",", -1))
                                // A '+' that was not percent-encoded has become a space.
                                .map(text -> new Signature(
                                        null, expiresAt, Bytes.fromBase64("signature", text.replace(' ', '+'))))
                                .toList());
    }

    private static Reply reply(Insert insert, Receipt receipt) {
        Digest digest = insert.content().digest();
        Reply reply = receipt.outcome().refusesInsert()
                ? Problems.refusedInsert(insert.id(), receipt.outcome(), digest)
                : Reply.json(new Written(insert.id(), receipt.outcome(), digest, null, receipt.time()));
        return reply.header(Headers.ID, insert.id());
    }
}
