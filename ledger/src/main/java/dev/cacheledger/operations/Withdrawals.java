package dev.cacheledger.operations;

import dev.cacheledger.access.Permit;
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
import dev.cacheledger.ledger.Impact;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.FindReaders;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.runs.Cascades;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** Withdrawing claims, and seeing first what that would do. */
public record Withdrawals(Ledger ledger, Audit audit, Cascades cascades) {
    private static final int READERS = 100;
    /** A count comes before an invalidation, so it must be as quick for a million keys as for a thousand. */
    private static final int COUNTED_KEYS = 1000;

    private static final Duration COUNT_TIME_LIMIT = Duration.ofSeconds(2);

    /** Withdraws, counts or previews, as the request says. Anything but one key, and any purge or cascade, needs the admin role. */
    public Future<?> invalidate(Permit.Write permit, InvalidationRequest request) {
        Namespace namespace = permit.namespace();
        permit.require(
                request.id() == null || request.purge() || request.cascade()
                        ? Role.ADMIN
                        : ledger.settings(namespace).roleToDisplace());
        if (request.purge() || request.cascade()) {
            permit.caller().requireUnscoped();
        }
        if (request.cascade() && (request.purge() || request.count())) {
            throw new BadInput("cascade", "cannot go with purge or count; cascade first, and then purge");
        }
        return ledger.catalog()
                .narrow(namespace, request.selector(), request.id())
                .map(selector -> new Invalidate(
                        namespace, selector, request.all(), request.purge(), request.reason(), List.of()))
                .compose(invalidate -> (request.cascade()
                                ? cascade(permit, invalidate, request.dryRun())
                                : request.count()
                                        ? count(permit, invalidate)
                                        : request.dryRun() ? preview(permit, invalidate) : apply(permit, invalidate))
                        .map(Object.class::cast));
    }

    private Future<?> cascade(Permit.Write permit, Invalidate invalidate, boolean dryRun) {
        return dryRun
                ? preview(permit, invalidate)
                        .compose(first ->
                                cascades.preview(permit.caller(), invalidate).map(first::with))
                : cascades.withdraw(permit.caller(), permit.event(invalidate));
    }

    private Future<?> count(Permit.Write permit, Invalidate invalidate) {
        return invalidate.purge()
                ? new PurgeTargets(ledger.catalog(), audit, invalidate).count()
                : Impact.count(ledger.catalog(), invalidate, permit.author(), COUNTED_KEYS, COUNT_TIME_LIMIT)
                        .map(impact ->
                                new Matches(impact.keys(), impact.claims(), impact.withdrawn(), impact.complete()));
    }

    private Future<Preview> preview(Permit.Write permit, Invalidate invalidate) {
        return Impact.of(ledger.catalog(), invalidate, permit.author()).compose(impact -> {
            boolean byParts = !invalidate.selector().parts().isEmpty();
            // One more reader than is shown tells that there are more.
            FindReaders readers = new FindReaders(
                    invalidate.namespace(),
                    invalidate.selector(),
                    byParts ? impact.ids() : null,
                    Instant.EPOCH,
                    AuditQueries.FAR,
                    null,
                    READERS + 1);
            return new EntryViews(ledger)
                    .describe(permit, impact.sample().stream().map(Entry::key).toList(), LookupOptions.NONE)
                    .compose(sample -> audit.readers(readers)
                            .map(found -> new Preview(
                                    impact.keys(),
                                    impact.claims(),
                                    impact.complete(),
                                    sample,
                                    AuditQueries.views(found, READERS),
                                    found.size() > READERS
                                            || (byParts && impact.ids().size() < impact.keys()),
                                    null,
                                    null)));
        });
    }

    private Future<?> apply(Permit.Write permit, Invalidate invalidate) {
        Event event = permit.event(invalidate);
        return invalidate.purge()
                ? ledger.write(event).compose(receipt -> new Purge(ledger, audit, event, receipt.time()).run())
                : ledger.write(event)
                        .map(receipt -> new Written(invalidate.id(), receipt.outcome(), null, null, receipt.time()));
    }
}
