package dev.cacheledger.protocol.v1;

import static dev.cacheledger.protocol.v1.NativeParameters.BASE;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.Headers;
import dev.cacheledger.api.Miss;
import dev.cacheledger.api.Needs;
import dev.cacheledger.event.Aging;
import dev.cacheledger.event.Expect;
import dev.cacheledger.event.Signature;
import dev.cacheledger.event.Terms;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Problems;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.LookupResult;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Times;
import dev.cacheledger.model.Verdict;
import dev.cacheledger.model.Words;
import dev.cacheledger.operations.Values;
import dev.cacheledger.rules.Resolution;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;

/** Putting and getting bytes. */
record ValueRoutes(Values values) {
    List<Route> routes() {
        return List.of(
                Route.get(BASE + "/value", call -> lookUp(call).map(ValueRoutes::reply)),
                Route.put(BASE + "/value", this::put),
                Route.get(
                        BASE + "/needs",
                        call -> lookUp(call).map(result -> {
                            result.served().ifPresent(Served::close);
                            return Reply.json(new Needs(
                                    result instanceof Served served
                                            ? served.content().needs()
                                            : List.of()));
                        })));
    }

    private Future<LookupResult> lookUp(Call call) {
        Permit.Read permit = call.reader();
        QueryParameters query = call.query();
        return values.get(
                permit, NativeParameters.key(permit.namespace(), query), query.last(NativeParameters.lookup(query)));
    }

    private static Reply reply(LookupResult result) {
        Resolution resolution = result.resolution();
        KeyId id = resolution.trace().id();
        Reason reason = resolution.missReason().orElse(null);
        Reply reply = result instanceof Served served
                ? Reply.value(served.value())
                        .header(Headers.DIGEST, served.claim().digest())
                        .header(Headers.EXPIRES, served.claim().latest().expiresAt())
                        .header(Headers.ALERT, served.resolution().winner().alert() ? true : null)
                : Reply.json(404, new Miss(id, resolution.status(), reason))
                        .header(Headers.REASON, reason == null ? null : Words.of(reason));
        return reply.header(Headers.ID, id).header(Headers.STATUS, Words.of(resolution.status()));
    }

    private Future<Reply> put(Call call) {
        Permit.Write permit = call.writer();
        QueryParameters query = call.query();
        KeyRef key = NativeParameters.key(permit.namespace(), query);
        return values.put(
                        permit.labelled(NativeParameters.labels(query)),
                        key,
                        defaults -> query.last(terms(query, defaults)),
                        call.body())
                .map(written -> (written.outcome().refusesInsert()
                                ? Problems.refusedInsert(written)
                                : Reply.json(written))
                        .header(Headers.ID, written.id()));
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
}
