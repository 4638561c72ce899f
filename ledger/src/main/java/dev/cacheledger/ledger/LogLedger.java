package dev.cacheledger.ledger;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.ReadEntry;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.rules.Bounds;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.Lookup;
import dev.cacheledger.rules.RankedClaim;
import dev.cacheledger.rules.Resolution;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** The ledger on the log and its fold. It adds the one thing that they cannot know: whether a claim's blobs are there. */
public final class LogLedger implements Ledger {
    /** Each try but the last rules out a claim, and an entry has at most this many. */
    private static final int MAX_TRIES = 2 * Bounds.CLAIMS + 1;

    private final Function<Namespace, NamespaceSettings> settings;
    private final StateReader state;
    private final LogWriter log;
    private final Blobs blobs;
    private final ClaimBlobs claimBlobs;
    private final Evictions evictions;

    public LogLedger(Function<Namespace, NamespaceSettings> settings, StateReader state, LogWriter log, Blobs blobs) {
        this.settings = settings;
        this.state = state;
        this.log = log;
        this.blobs = blobs;
        this.claimBlobs = new ClaimBlobs(blobs);
        this.evictions = new Evictions(state, log, claimBlobs);
    }

    @Override
    public NamespaceSettings settings(Namespace namespace) {
        return settings.apply(namespace);
    }

    @Override
    public Future<Served> serve(LookupRequest question, ValueFilter filter) {
        return new Attempt(question, filter, true).resolve();
    }

    @Override
    public Future<Served> peek(LookupRequest question, ValueFilter filter) {
        return serve(question, filter);
    }

    @Override
    public Future<Optional<Content>> find(LookupRequest question) {
        return new Attempt(question, ValueFilter.ANY, false)
                .resolve()
                .map(found ->
                        Optional.ofNullable(found.content()).filter(unused -> question.accepts(found.resolution())));
    }

    @Override
    public Future<Resolution> inspect(LookupRequest question) {
        return new Attempt(question, ValueFilter.ANY, false).resolve().map(Served::resolution);
    }

    @Override
    public Future<?> checkReady(Key key) {
        return state.recentEntry(key.namespace(), key.id());
    }

    @Override
    public Future<Receipt> write(Event event) {
        return append(
                event.change() instanceof Insert insert
                                && settings(insert.namespace()).immutable()
                        ? new Event(event.eventId(), event.author(), insert.asImmutable(), event.importedTime())
                        : event);
    }

    private Future<Receipt> append(Event event) {
        // A replace insert outranks its rivals, whatever has become of their blobs.
        if (event.change() instanceof Insert insert
                && (insert.terms().mode() == Mode.KEEP_FIRST || insert.terms().expect() != null)) {
            return evictions.evictLostRivals(insert, event.author()).compose(unused -> log.write(event));
        } else if (event.change() instanceof Reviewed review) {
            return evictions.protectBlobs(review).compose(unused -> log.write(event));
        }
        return log.write(event);
    }

    @Override
    public Blobs blobs() {
        return blobs;
    }

    /** One lookup, resolved again for as long as its winner turns out to have lost its blobs, or fails the filter. */
    private final class Attempt {
        private final LookupRequest question;
        private final ValueFilter filter;
        private final boolean open;
        /** The claims that only this lookup passes over, such as those without their blobs in a read of the past. */
        private final Map<KeyId, Set<Long>> lost = new HashMap<>();

        private int tries;

        Attempt(LookupRequest question, ValueFilter filter, boolean open) {
            this.filter = filter;
            this.question = question;
            this.open = open;
        }

        Future<Served> resolve() {
            if (++tries > MAX_TRIES) {
                return failedFuture(new Unavailable("the key's claims keep losing their blobs"));
            }
            return follow(new Lookup(question.id(), question.reader())).compose(this::gather);
        }

        private Future<Resolution> follow(Lookup lookup) {
            KeyId id = lookup.next();
            return state.ask(
                            id,
                            new ReadEntry(
                                    question.namespace(),
                                    id,
                                    question.asOf() ? question.reader().at() : null))
                    .compose(found -> {
                        Set<Long> gone = lost.get(id);
                        return visit(
                                lookup,
                                found.map(entry -> gone == null ? entry : entry.evicting(gone))
                                        .orElse(null));
                    })
                    .compose(resolution -> resolution.isPresent() ? succeededFuture(resolution.get()) : follow(lookup));
        }

        /** Checking signatures is too slow for an event loop. */
        private Future<Optional<Resolution>> visit(Lookup lookup, @Nullable Entry entry) {
            return question.reader().trust() == null
                    ? succeededFuture(Optional.ofNullable(lookup.visit(entry)))
                    : blobs.blocking(() -> Optional.ofNullable(lookup.visit(entry)));
        }

        private Future<Served> gather(Resolution resolution) {
            Entry source = resolution.source();
            RankedClaim winner = resolution.winner();
            if (source == null || winner == null || (open && !question.accepts(resolution))) {
                return succeededFuture(new Served(resolution, null, null));
            }
            return state.content(source, winner.claim()).compose(content -> {
                if (!content.usesBlobs()) {
                    return filtered(new Served(resolution, content, null));
                }
                return claimBlobs
                        .gather(resolution, content, open)
                        .compose(served ->
                                served.isPresent() ? filtered(served.get()) : without(source, winner.claim(), content));
            });
        }

        private Future<Served> filtered(Served served) {
            if (filter == ValueFilter.ANY) {
                return succeededFuture(served);
            }
            return succeededFuture(served)
                    .compose(filter::accepts)
                    .onFailure(unused -> served.close())
                    .compose(accepted -> {
                        if (accepted) {
                            return succeededFuture(served);
                        }
                        served.close();
                        return passOver(requireNonNull(served.resolution().source()), served.claim());
                    });
        }

        private Future<Served> without(Entry source, Claim claim, Content content) {
            return question.asOf() || content.metadata().containsKey(AWAITS_BLOBS)
                    ? passOver(source, claim)
                    : evictions.record(source.key(), claim).compose(unused -> resolve());
        }

        private Future<Served> passOver(Entry source, Claim claim) {
            lost.computeIfAbsent(source.key().id(), unused -> new HashSet<>()).add(claim.sequence());
            return resolve();
        }
    }
}
