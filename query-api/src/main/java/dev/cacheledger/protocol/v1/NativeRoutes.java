package dev.cacheledger.protocol.v1;

import static dev.cacheledger.protocol.v1.NativeParameters.BASE;
import static dev.cacheledger.protocol.v1.NativeParameters.claims;
import static dev.cacheledger.protocol.v1.NativeParameters.id;
import static dev.cacheledger.protocol.v1.NativeParameters.key;
import static dev.cacheledger.protocol.v1.NativeParameters.limit;
import static dev.cacheledger.protocol.v1.NativeParameters.listing;
import static dev.cacheledger.protocol.v1.NativeParameters.lookup;
import static dev.cacheledger.protocol.v1.NativeParameters.selector;
import static dev.cacheledger.protocol.v1.NativeParameters.time;
import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.InvalidationRequest;
import dev.cacheledger.api.LeaseRequest;
import dev.cacheledger.api.LookupsRequest;
import dev.cacheledger.api.RedirectRequest;
import dev.cacheledger.api.ReviewRequest;
import dev.cacheledger.api.SignRequest;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Resources;
import dev.cacheledger.http.Route;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.operations.AuditQueries;
import dev.cacheledger.operations.Curation;
import dev.cacheledger.operations.EntryQueries;
import dev.cacheledger.operations.Leasing;
import dev.cacheledger.operations.Listing;
import dev.cacheledger.operations.LookupOptions;
import dev.cacheledger.operations.NamespaceQueries;
import dev.cacheledger.operations.Values;
import dev.cacheledger.operations.Withdrawals;
import dev.cacheledger.state.Direction;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The native API, but for runs and sessions: each route reads its parameters, and answers with an operation's document. */
public final class NativeRoutes {
    private enum Order {
        OLDEST,
        NEWEST
    }

    interface Read {
        Future<?> answer(Permit.Read permit, QueryParameters query);
    }

    private NativeRoutes() {}

    public static List<Route> of(
            Values values,
            EntryQueries entries,
            Withdrawals withdrawals,
            AuditQueries audit,
            NamespaceQueries namespaces,
            Curation curation,
            Leasing leasing) {
        byte[] openApi = Resources.read(NativeRoutes.class, "openapi.yaml");
        List<Route> routes = new ArrayList<>(new ValueRoutes(values).routes());
        Collections.addAll(
                routes,
                read(
                        "/entry",
                        (permit, query) ->
                                entries.entry(permit, key(permit.namespace(), query), query.last(lookup(query)))),
                read(
                        "/entries",
                        (permit, query) -> entries.list(
                                permit,
                                listing(query),
                                query.word("only", EntryQueries.Only.class),
                                query.last(lookup(query)))),
                read(
                        "/history",
                        (permit, query) -> entries.history(
                                permit,
                                key(permit.namespace(), query),
                                requireNonNullElse(query.number("next"), 0L),
                                query.last(limit(query)))),
                read("/events", (permit, query) -> events(audit, permit, query)),
                read("/readers", (permit, query) -> readers(audit, permit, query)),
                read("/stats", (permit, query) -> stats(audit, permit, query)),
                Route.post(BASE + "/lookups", call -> lookups(entries, call)),
                write("/invalidations", Call::writer, InvalidationRequest.class, withdrawals::invalidate),
                write("/reviews", Call::reviewer, ReviewRequest.class, curation::review),
                write("/signatures", Call::writer, SignRequest.class, curation::sign),
                write("/redirects", Call::writer, RedirectRequest.class, curation::redirect),
                Route.post(BASE + "/leases", call -> lease(leasing, call)),
                Route.get(
                        "/v1/namespaces",
                        call -> namespaces
                                .list(new Permit.AnyGrant(call.caller()), sought(call.query()))
                                .map(Reply::json)),
                Route.get("/openapi.yaml", call -> succeededFuture(Reply.bytes(200, "application/yaml", openApi)))
                        .asPublic());
        return routes;
    }

    static Route read(String path, Read operation) {
        return Route.get(
                BASE + path,
                call -> operation.answer(call.reader(), call.query()).map(Reply::json));
    }

    private static <P, T> Route write(
            String path, Function<Call, P> permits, Class<T> body, BiFunction<P, T, Future<?>> operation) {
        return Route.post(BASE + path, call -> {
            P permit = permits.apply(call);
            return call.answerJson(body, request -> operation.apply(permit, request));
        });
    }

    private static Future<?> events(AuditQueries audit, Permit.Read permit, QueryParameters query) {
        boolean archived = query.flag("archive");
        Direction direction = query.word("order", Order.class) == Order.NEWEST ? Direction.BACKWARD : Direction.FORWARD;
        Listing listing = query.last(listing(query));
        if (archived && direction == Direction.BACKWARD) {
            throw new BadInput("order", "the archive is read oldest first");
        }
        return archived ? audit.archivedEvents(permit, listing) : audit.events(permit, listing, direction);
    }

    private static Future<?> readers(AuditQueries audit, Permit.Read permit, QueryParameters query) {
        Map<String, String> parts = query.prefixed("part.");
        KeyRef key = parts.isEmpty() ? id(query) : new Key(permit.namespace(), parts);
        Instant since = time(query, "since");
        Instant until = time(query, "until");
        return audit.readers(
                permit, query.last(new Listing(claims(query), key, query.text("next"), limit(query))), since, until);
    }

    private static Future<?> stats(AuditQueries audit, Permit.Read permit, QueryParameters query) {
        Instant since = time(query, "since");
        Instant until = time(query, "until");
        query.done();
        return audit.stats(permit, since, until);
    }

    private static Future<Reply> lookups(EntryQueries entries, Call call) {
        Permit.Read permit = call.reader();
        QueryParameters query = call.query();
        boolean withValues = query.flag("values");
        LookupOptions options = query.last(lookup(query));
        return call.json(LookupsRequest.class)
                .compose(keys -> withValues
                        ? entries.lookUpWithValues(permit, keys, options)
                        : entries.lookUp(permit, keys, options))
                .map(Reply::json);
    }

    private static Future<Reply> lease(Leasing leasing, Call call) {
        Permit.Write permit = call.writer();
        Future<Void> abandoned = call.abandoned();
        return call.answerJson(LeaseRequest.class, request -> leasing.request(permit, request, abandoned));
    }

    private static NamespaceQueries.@Nullable Sought sought(QueryParameters query) {
        NamespaceQueries.Wanted wanted = query.word("search", NamespaceQueries.Wanted.class);
        return wanted == null
                ? null
                : query.last(new NamespaceQueries.Sought(wanted, selector(query), id(query), query.flag("wholeKey")));
    }
}
