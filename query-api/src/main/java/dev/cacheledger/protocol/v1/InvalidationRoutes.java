package dev.cacheledger.protocol.v1;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.access.Role;
import dev.cacheledger.api.InvalidationRequest;
import dev.cacheledger.api.Matches;
import dev.cacheledger.api.Preview;
import dev.cacheledger.api.Written;
import dev.cacheledger.audit.Audit;
import dev.cacheledger.audit.Purge;
import dev.cacheledger.audit.PurgeTargets;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.ledger.Impact;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Namespace;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;

/** Withdrawing claims, and seeing first what that would do. */
final class InvalidationRoutes {
    private static final int READERS = 100;
    /** A count comes before an invalidation, so it must be as quick for a million keys as for a thousand. */
    private static final int COUNTED_KEYS = 1000;

    private static final Duration COUNT_TIME_LIMIT = Duration.ofSeconds(2);

    private final Audit audit;
    private final Ledger ledger;
    private final Catalog catalog;
    private final Describer describer;

    InvalidationRoutes(Ledger ledger, Catalog catalog, Describer describer, Audit audit) {
        this.audit = audit;
        this.ledger = ledger;
        this.catalog = catalog;
        this.describer = describer;
    }

    List<Route> routes() {
        return List.of(Route.post(Asked.BASE + "/invalidations", this::invalidate));
    }

    private Future<Reply> invalidate(Call call) {
        Namespace namespace = call.namespace();
        call.query().done();
        return call.json(InvalidationRequest.class)
                .map(request -> authorize(call, request))
                .compose(request -> Asked.narrow(catalog, namespace, request.selector(), request.id())
                        .map(selector -> new Invalidate(
                                namespace, selector, request.all(), request.purge(), request.reason(), List.of()))
                        .compose(invalidate -> request.count()
                                ? count(call, invalidate)
                                : request.dryRun() ? preview(call, invalidate) : apply(call, invalidate)));
    }

    private InvalidationRequest authorize(Call call, InvalidationRequest request) {
        call.caller()
                .require(call.namespace(), ledger.settings(call.namespace()).roleToDisplace());
        if (request.id() == null || request.purge()) {
            call.caller().require(call.namespace(), Role.ADMIN);
        }
        if (request.purge()) {
            call.caller().requireUnscoped();
        }
        return request;
    }

    private Future<Reply> count(Call call, Invalidate invalidate) {
        if (invalidate.purge()) {
            return new PurgeTargets(catalog, audit, invalidate).count().map(Reply::json);
        }
        return Impact.count(catalog, invalidate, call.author(), COUNTED_KEYS, COUNT_TIME_LIMIT)
                .map(impact ->
                        Reply.json(new Matches(impact.keys(), impact.claims(), impact.withdrawn(), impact.complete())));
    }

    private Future<Reply> preview(Call call, Invalidate invalidate) {
        return Impact.of(catalog, invalidate, call.author())
                .compose(impact -> describer.describe(call, impact.sample()).compose(sample -> {
                    boolean byParts = !invalidate.selector().parts().isEmpty();
                    return audit.readers(AuditRoutes.everyReader(
                                    invalidate.namespace(),
                                    invalidate.selector(),
                                    byParts ? impact.ids() : null,
                                    READERS))
                            .map(readers -> Reply.json(new Preview(
                                    impact.keys(),
                                    impact.claims(),
                                    impact.complete(),
                                    sample,
                                    AuditRoutes.views(readers, READERS),
                                    readers.size() > READERS
                                            || (byParts && impact.ids().size() < impact.keys()))));
                }));
    }

    private Future<Reply> apply(Call call, Invalidate invalidate) {
        Event event = call.event(invalidate);
        return ledger.write(event)
                .compose(receipt -> invalidate.purge()
                        ? new Purge(ledger, catalog, audit, event, receipt.time())
                                .run()
                                .map(Reply::json)
                        : succeededFuture(Reply.json(
                                new Written(invalidate.id(), receipt.outcome(), null, null, receipt.time()))));
    }
}
