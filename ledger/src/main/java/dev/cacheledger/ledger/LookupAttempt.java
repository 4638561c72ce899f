package dev.cacheledger.ledger;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.event.Content;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.query.ReadEntry;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.rules.Bounds;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.Lookup;
import dev.cacheledger.rules.Resolution;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** One lookup, resolved again for as long as its winner turns out to have lost its blobs, or fails the filter. */
final class LookupAttempt {
    /** Each try but the last rules out a claim, and an entry has at most this many. */
    private static final int MAX_TRIES = 2 * Bounds.CLAIMS + 1;

    private final StateReader state;
    private final Blobs blobs;
    private final ClaimBlobs claimBlobs;
    private final Evictions evictions;
    private final LookupRequest request;
    private final boolean past;
    /** The claims that only this lookup passes over, such as those without their blobs in a read of the past. */
    private final Map<KeyId, Set<Long>> passedOver = new HashMap<>();

    private int tries;

    LookupAttempt(StateReader state, Blobs blobs, Evictions evictions, LookupRequest request) {
        this.state = state;
        this.blobs = blobs;
        this.claimBlobs = new ClaimBlobs(blobs);
        this.evictions = evictions;
        this.request = request;
        this.past = request.options().contains(LookupRequest.Option.PAST);
    }

    /** Opens the winner's value, which counts as a use of its blobs. */
    Future<LookupResult> serve(ValueFilter filter) {
        return resolve()
                .compose(resolution -> resolution instanceof Resolution.Found found && request.accepts(found)
                        ? state.content(found)
                                .compose(content ->
                                        content.isEmpty() ? serve(filter) : open(found, content.get(), filter))
                        : succeededFuture(new LookupResult.NotServed(resolution)));
    }

    /** Only checks that the winner's blobs are there. */
    Future<Resolution> inspect() {
        return resolve()
                .compose(resolution -> resolution instanceof Resolution.Found found
                        ? state.content(found)
                                .compose(content -> content.isEmpty() ? inspect() : check(found, content.get()))
                        : succeededFuture(resolution));
    }

    private Future<LookupResult> open(Resolution.Found found, Content content, ValueFilter filter) {
        return claimBlobs
                .open(found, content)
                .compose(value -> value.isPresent()
                        ? filter(new Served(found, content, value.get()), filter)
                        : lose(found, content).compose(unused -> serve(filter)));
    }

    private Future<Resolution> check(Resolution.Found found, Content content) {
        return claimBlobs
                .findAll(request.namespace(), found.winner().claim(), content)
                .compose(present ->
                        present ? succeededFuture(found) : lose(found, content).compose(unused -> inspect()));
    }

    private Future<Resolution> resolve() {
        return ++tries > MAX_TRIES
                ? failedFuture(new Unavailable("the key's claims keep losing their blobs"))
                : follow(new Lookup(request.id(), request.criteria()));
    }

    private Future<Resolution> follow(Lookup lookup) {
        KeyId id = lookup.next();
        return state.ask(
                        id,
                        new ReadEntry(
                                request.namespace(),
                                id,
                                past ? request.criteria().at() : null))
                .compose(found -> {
                    Set<Long> gone = passedOver.get(id);
                    return visit(
                            lookup,
                            found.map(entry -> gone == null ? entry : entry.evicting(gone))
                                    .orElse(null));
                })
                .compose(resolution -> resolution.isPresent() ? succeededFuture(resolution.get()) : follow(lookup));
    }

    /** Checking signatures is too slow for an event loop. */
    private Future<Optional<Resolution>> visit(Lookup lookup, @Nullable Entry entry) {
        return request.criteria().trust() == null
                ? succeededFuture(Optional.ofNullable(lookup.visit(entry)))
                : blobs.blocking(() -> Optional.ofNullable(lookup.visit(entry)));
    }

    private Future<LookupResult> filter(Served served, ValueFilter filter) {
        return succeededFuture(served)
                .compose(filter::accepts)
                .onFailure(unused -> served.close())
                .compose(accepted -> {
                    if (accepted) {
                        return succeededFuture(served);
                    }
                    served.close();
                    return passOver(served.resolution()).compose(unused -> serve(filter));
                });
    }

    /** An inline value is missing only if it was forgotten while it was being read. */
    private Future<?> lose(Resolution.Found found, Content content) {
        return past
                        || !found.winner().claim().latest().usesBlobs()
                        || content.metadata().containsKey(Ledger.AWAITS_BLOBS)
                ? passOver(found)
                : evictions.record(found.source(), found.winner().claim());
    }

    private Future<?> passOver(Resolution.Found found) {
        passedOver
                .computeIfAbsent(found.source().key().id(), unused -> new HashSet<>())
                .add(found.winner().claim().sequence());
        return succeededFuture();
    }
}
