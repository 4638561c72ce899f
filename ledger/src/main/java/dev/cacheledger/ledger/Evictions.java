package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Evict;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.Rules;
import dev.cacheledger.state.KeyPlace;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;
import java.util.List;
import java.util.Set;

/** Records in the log that claims have lost their blobs, when a read, an insert or a search for them meets them. */
record Evictions(StateReader state, LogWriter log, ClaimBlobs blobs, RunnersUp runnersUp) {

    /** Any runners-up go first, so that no read sees one win. */
    Future<Receipt> record(Entry entry, Claim claim) {
        Key key = entry.key();
        Author ledger = new Author(Author.LEDGER.actor(), null, claim.scope());
        List<Claim> outranked = runnersUp == RunnersUp.WITHDRAWN ? entry.outrankedBy(claim) : List.of();
        return Futures.all(outranked.stream().map(rival -> withdraw(key, rival)).toList())
                .compose(unused -> log.write(Event.of(
                        ledger,
                        new Evict(
                                key.namespace(),
                                key.id(),
                                claim.digest(),
                                claim.latest().time()))));
    }

    private Future<Receipt> withdraw(Key key, Claim rival) {
        Selector only = Selector.ANY
                .withId(key.id())
                .withWriter(rival.writer())
                .withDigest(rival.digest())
                .withTimes(rival.stamp().time(), rival.stamp().time());
        return log.write(Event.of(
                new Author(Author.LEDGER.actor(), null, rival.confinement()),
                Invalidate.of(key.namespace(), only, "the value that outranked it was evicted")));
    }

    /**
     * Evicts every claim that would stand in an insert's way with nothing to serve. A claim of the last moment still has
     * its blobs, so this need not wait for the fold, as the insert itself will.
     */
    Future<?> evictLostRivals(Insert insert, Author author) {
        // A replace insert outranks its rivals, whatever has become of their blobs.
        if (insert.terms().mode() == Mode.REPLACE && insert.terms().expect() == null) {
            return succeededFuture();
        }
        return state.recentEntry(insert.namespace(), insert.id())
                .compose(found -> Futures.all(found.map(Entry::claims).orElse(List.of()).stream()
                        .filter(claim -> claim.stands()
                                && claim.latest().usesBlobs()
                                && claim.visibleIn(author.scope())
                                && claim.attributes().equals(insert.terms().attributes()))
                        .map(rival -> check(found.orElseThrow(), rival))
                        .toList()));
    }

    /** Promises the blobs of the claims that a review is about to pin, so that a sweep under way leaves them alone. A scope's blobs are copied out of it, since every reader will now need them. */
    Future<?> protectBlobs(Reviewed review) {
        return state.entry(review.namespace(), review.id())
                .compose(found -> Futures.all(found.map(Entry::claims).orElse(List.of()).stream()
                        .filter(claim -> claim.latest().usesBlobs()
                                && Rules.concerning(found.orElseThrow(), review).test(claim))
                        .map(claim -> check(found.orElseThrow(), claim)
                                .compose(intact -> intact && claim.scope() != null && !review.revoke()
                                        ? state.content(found.orElseThrow(), claim)
                                                .compose(content -> blobs.unscope(content.map(kept -> ClaimBlobs.keysOf(
                                                                review.namespace(), claim.scope(), kept))
                                                        .orElse(Set.of())))
                                        : succeededFuture(false)))
                        .toList()));
    }

    /** Evicts those of a key's claims whose blobs are gone. This does not count as a use of the others'. */
    Future<?> evictLost(KeyPlace key) {
        return state.entry(key.namespace(), key.id())
                .compose(found -> Futures.all(found.map(Entry::claims).orElse(List.of()).stream()
                        .filter(claim -> claim.stands() && claim.latest().usesBlobs())
                        .map(claim -> evictIfLost(found.orElseThrow(), claim))
                        .toList()));
    }

    private Future<Boolean> evictIfLost(Entry entry, Claim claim) {
        return state.content(entry, claim)
                .compose(
                        content -> content.isEmpty() || content.get().metadata().containsKey(Ledger.AWAITS_BLOBS)
                                ? succeededFuture(true)
                                : blobs.findAll(entry.key().namespace(), claim, content.get()))
                .compose(intact ->
                        intact ? succeededFuture(false) : record(entry, claim).map(true));
    }

    private Future<Boolean> check(Entry entry, Claim claim) {
        return state.content(entry, claim)
                .compose(content -> content.isEmpty()
                        ? succeededFuture(true)
                        : blobs.promiseAll(entry.key().namespace(), claim, content.get()))
                .compose(intact ->
                        intact ? succeededFuture(true) : record(entry, claim).map(false));
    }
}
