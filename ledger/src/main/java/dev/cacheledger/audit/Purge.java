package dev.cacheledger.audit;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.api.Purged;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.ledger.ClaimBlobs;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.state.HistoryRow;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.Map;

/** Deletes the bytes behind a purge that has been applied. Repeating a purge finishes one that was interrupted. */
public final class Purge {
    private final Ledger ledger;
    private final PurgeTargets targets;
    private final Author by;
    private final Invalidate purge;
    private final Instant time;
    private long deleted;
    private long inline;

    /** {@code time} is when the purge took effect. */
    public Purge(Ledger ledger, Audit audit, Event event, Instant time) {
        this.ledger = ledger;
        this.by = event.author();
        this.purge = (Invalidate) event.change();
        this.targets = new PurgeTargets(ledger.catalog(), audit, purge);
        this.time = time;
    }

    public Future<Purged> run() {
        return targets.walk(inserts -> Futures.each(inserts, 16, this::erase).map(true))
                .compose(unused -> deleteByDigest())
                .map(count -> new Purged(Outcome.APPLIED, time, deleted + count, inline));
    }

    private Future<Boolean> erase(HistoryRow row) {
        LoggedEvent logged = row.logged();
        Author writer = logged.event().author();
        Insert insert = (Insert) logged.event().change();
        if (logged.time().isAfter(time)) {
            return succeededFuture(false);
        }
        inline += insert.content().inline() == null ? 0 : 1;
        return withdrawRenewed(row, insert)
                .compose(unused ->
                        ledger.blobs().delete(ClaimBlobs.keysOf(purge.namespace(), writer.scope(), insert.content())))
                .map(count -> (deleted += count) > 0);
    }

    /** A duplicate renewed a claim that keeps its first run, labels and time, which a selector by those has not hit. */
    private Future<?> withdrawRenewed(HistoryRow row, Insert insert) {
        Selector selector = purge.selector();
        if (row.outcome() != Outcome.DUPLICATE
                || (selector.run() == null && selector.labels().isEmpty() && selector.since() == null)) {
            return succeededFuture();
        }
        Selector claim = new Selector(
                insert.id(),
                Map.of(),
                row.logged().event().author().actor(),
                null,
                insert.content().digest(),
                null,
                time);
        return ledger.write(Event.of(by, Invalidate.purging(purge.namespace(), claim, purge.reason())));
    }

    /** A digest alone also names a blob that is no claim's value, such as one of Bazel's outputs. */
    private Future<Long> deleteByDigest() {
        Digest digest = purge.selector().digest();
        return digest != null && purge.selector().equals(Selector.ANY.withDigest(digest))
                ? ledger.blobs().deleteInEveryScope(purge.namespace(), digest)
                : succeededFuture(0L);
    }
}
