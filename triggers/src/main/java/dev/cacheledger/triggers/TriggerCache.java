package dev.cacheledger.triggers;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.access.Permit;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Lease;
import dev.cacheledger.event.Terms;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.LeaseQueue;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Repo;
import dev.cacheledger.model.Text;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.rules.ReadCriteria;
import dev.cacheledger.rules.Resolution;
import dev.cacheledger.state.Receipt;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Answers lookups from the ledger, and fetches what it lacks, once. */
public final class TriggerCache {
    /** Who writes the cache's events. It has no scope, so no caller's scope can change what another is told. */
    static final Author ACTOR = Author.of("cacheledger-triggers");

    private static final int MAX_CACHED_BYTES = 64 * 1024;
    private static final Duration LEASE_TTL = Duration.ofSeconds(30);
    private static final Duration LEASE_WAIT = Duration.ofSeconds(45);

    /** Where an answer came from. */
    public enum Origin {
        HIT,
        FETCHED,
        /** Fetched, and too large to keep. */
        UNCACHED
    }

    /** An answer. {@code commit} is the one whose file was read. */
    public record Found(Section section, String commit, Origin origin) {}

    private record CacheRead(Resolution resolution, Optional<Found> found) {}

    private final Ledger ledger;
    private final LeaseQueue leases;
    private final Repositories repositories;
    private final TriggerMetrics metrics;
    private final Workers workers;

    /** Callers on this node share a fetch's failure too, where a lease would have each try again in turn. */
    private final Map<FileAt, CompletableFuture<Found>> underWay = new ConcurrentHashMap<>();

    public TriggerCache(
            Vertx vertx, Ledger ledger, LeaseQueue leases, Repositories repositories, TriggerMetrics metrics) {
        this.ledger = ledger;
        this.leases = leases;
        this.repositories = repositories;
        this.metrics = metrics;
        this.workers = new Workers(vertx, "fetches", 16);
    }

    /** The caller is only recorded as the reader. */
    public Future<Found> lookUp(Permit.Read permit, Repo repo, String commit, String path) {
        FileAt file = new FileAt(permit.namespace(), repo, commit, path);
        Source source = repositories
                .find(file.namespace(), file.repo())
                .orElseThrow(() -> new TriggerFailure(
                        TriggerFailure.Kind.UNKNOWN_REPO,
                        Text.quote(file.repo().name()) + " is not under `triggers." + file.namespace()
                                + "` in the server's configuration"))
                .source();
        return read(file, permit.author())
                .compose(seen -> seen.found.isPresent()
                        ? succeededFuture(seen.found.get())
                        : endOfChain(file, seen.resolution).compose(end -> fill(source, file, end)))
                .onSuccess(found -> {
                    if (found.origin == Origin.HIT) {
                        metrics.saved();
                    }
                });
    }

    /** Looks a file up. The namespace's minimum of writers does not apply, since only the server writes these keys. */
    private Future<CacheRead> read(FileAt file, Author caller) {
        ReadCriteria criteria = ReadCriteria.plain(null, Instant.now());
        return ledger.serve(
                        LookupRequest.of(file.namespace(), file.key().id(), caller, FileAt.TOOL, criteria),
                        ValueFilter.ANY)
                .compose(result -> {
                    Optional<FileAt> holder = result.served()
                            .filter(served -> served.content().size() <= MAX_CACHED_BYTES)
                            .flatMap(served ->
                                    file.at(served.resolution().source().key()));
                    if (holder.isEmpty()) {
                        result.served().ifPresent(Served::close);
                        return succeededFuture(new CacheRead(result.resolution(), Optional.empty()));
                    }
                    return ledger.blobs()
                            .read(result.served().orElseThrow(), MAX_CACHED_BYTES)
                            .map(bytes -> new CacheRead(
                                    result.resolution(),
                                    Section.fromBytes(bytes)
                                            .map(section -> new Found(
                                                    section, holder.get().commit(), Origin.HIT))));
                });
    }

    /** Where the redirects end. A value stored there serves every commit that leads to it. */
    private Future<FileAt> endOfChain(FileAt file, Resolution miss) {
        List<KeyId> via = miss.trace().via();
        if (via.isEmpty()) {
            return succeededFuture(file);
        }
        // The last key may have no entry yet, so its parts come from the redirect to it.
        return ledger.catalog()
                .entry(file.namespace(), via.size() == 1 ? miss.trace().id() : via.get(via.size() - 2))
                .map(entry -> entry.map(found -> found.redirectIn(null))
                        .flatMap(stored -> file.at(stored.target()))
                        .orElse(file));
    }

    /** The source may have dropped the older commit since, as it does with a deleted branch. */
    private Future<Found> fill(Source source, FileAt file, FileAt end) {
        return once(source, end)
                .recover(e -> !end.equals(file)
                                && e instanceof TriggerFailure failure
                                && failure.kind() == TriggerFailure.Kind.UNKNOWN_COMMIT
                        ? once(source, file)
                        : failedFuture(e));
    }

    private Future<Found> once(Source source, FileAt file) {
        CompletableFuture<Found> mine = new CompletableFuture<>();
        CompletableFuture<Found> first = underWay.putIfAbsent(file, mine);
        if (first != null) {
            return Futures.here(first)
                    .map(found -> found.origin == Origin.FETCHED
                            ? new Found(found.section, found.commit, Origin.HIT)
                            : found);
        }
        return succeededFuture()
                .compose(unused -> underLease(source, file))
                .andThen(unused -> underWay.remove(file, mine))
                .onSuccess(mine::complete)
                .onFailure(mine::completeExceptionally);
    }

    private Future<Found> underLease(Source source, FileAt file) {
        return leases.request(
                        lease(file, Lease.Action.ACQUIRE, null),
                        LEASE_WAIT,
                        Promise.promise().future())
                .compose(answer -> {
                    if (answer.outcome() == Outcome.HELD) {
                        throw new Unavailable("another node is still fetching this file");
                    }
                    Long token = answer.outcome() == Outcome.GRANTED
                            ? requireNonNull(answer.leaseState()).token()
                            : null;
                    return read(file, ACTOR)
                            .compose(seen -> seen.found.isPresent()
                                    ? succeededFuture(seen.found.get())
                                    : fetch(source, file, token))
                            .transform(result -> {
                                // An insert ends its lease by itself.
                                boolean ended = result.succeeded() && result.result().origin == Origin.FETCHED;
                                Future<?> released = token == null || ended
                                        ? succeededFuture()
                                        : ledger.write(lease(file, Lease.Action.RELEASE, token));
                                return released.transform(unused -> result.succeeded()
                                        ? succeededFuture(result.result())
                                        : failedFuture(result.cause()));
                            });
                });
    }

    private Future<Found> fetch(Source source, FileAt file, @Nullable Long token) {
        return workers.run(() ->
                        source.read(file.commit(), file.path()).map(Section::of).orElseGet(Section::absent))
                .compose(section -> {
                    byte[] value = section.toBytes();
                    return value.length > MAX_CACHED_BYTES
                            ? succeededFuture(new Found(section, file.commit(), Origin.UNCACHED))
                            : store(file, value, token).map(new Found(section, file.commit(), Origin.FETCHED));
                });
    }

    /** Inserts in replace mode, because any value that the key has now could not be used. */
    private Future<Receipt> store(FileAt file, byte[] value, @Nullable Long token) {
        NamespaceSettings settings = ledger.settings(file.namespace());
        Terms terms = settings.terms(Mode.REPLACE).withMode(Mode.REPLACE).withLease(token);
        Blobs blobs = ledger.blobs();
        return blobs.receive(
                Digest.Algorithm.SHA256,
                upload -> upload.write(ByteBuffer.wrap(value)),
                upload -> blobs.keep(file.namespace(), ACTOR, upload, settings.inlineBytes())
                        .compose(content -> ledger.write(Event.of(ACTOR, new Insert(file.key(), content, terms)))));
    }

    private static Event lease(FileAt file, Lease.Action action, @Nullable Long token) {
        return Event.of(ACTOR, new Lease(file.key(), Map.of(), action, LEASE_TTL, token));
    }
}
