package dev.cacheledger.tools.actions;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.access.Permit;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Lease;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.LeaseQueue;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.rules.LeaseState;
import dev.cacheledger.state.PrefixIndex;
import dev.cacheledger.tools.ToolCache;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import java.io.InputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Saves an entry in three steps, each of which may come through another node: a reservation, the parts, and a commit. The first
 * to reserve a key wins. A job that stops sending loses its reservation.
 */
public final class ActionsUploads {
    private final Ledger ledger;
    private final Blobs blobs;
    private final ToolCache cache;
    private final LeaseQueue leases;
    private final UploadParts parts;
    private final Duration ttl;

    /** A reservation lapses {@code ttl} after its last part ended, or up to half of that sooner. */
    public ActionsUploads(Ledger ledger, LeaseQueue leases, UploadParts parts, Duration ttl) {
        this.ledger = ledger;
        this.blobs = ledger.blobs();
        this.cache = new ToolCache(ledger, PrefixIndex.TOOL, Mode.KEEP_FIRST);
        this.leases = leases;
        this.parts = parts;
        this.ttl = ttl;
    }

    /** Empty if the key has a value, or another job is uploading one. {@code size} is 0 if it is not known yet. */
    public Future<Optional<Reservation>> reserve(Permit.Write permit, CacheKey key, long size) {
        if (size > blobs.maxBytes()) {
            throw Refusal.tooLarge("the entry", blobs.maxBytes());
        }
        return lease(permit, key, Lease.Action.ACQUIRE, null)
                .map(answer -> Optional.ofNullable(answer.leaseState())
                        .filter(unused -> answer.outcome() == Outcome.GRANTED)
                        .map(granted -> reservationOf(permit, key, granted)));
    }

    /** The caller's reservation of a key. */
    public Future<Reservation> find(Permit.Write permit, CacheKey key) {
        return openLease(permit, key).map(open -> reservationOf(permit, key, open.orElseThrow(ActionsUploads::lost)));
    }

    /** The caller's reservation that has this {@link Reservation#number}. */
    public Future<Reservation> find(Permit.Write permit, long number) {
        return ledger.catalog()
                .keysUnder(permit.namespace(), List.of(Reservation.idPrefixIn(number)))
                .map(keys -> keys.stream()
                        .map(Key::parts)
                        .filter(found -> PrefixIndex.TOOL.equals(found.get("tool")))
                        .map(found -> new CacheKey(
                                found.getOrDefault(PrefixIndex.KEY, ""), found.getOrDefault(PrefixIndex.VERSION, "")))
                        .toList())
                .compose(keys -> Futures.each(
                        keys,
                        1,
                        key -> openLease(permit, key).map(open -> open.map(held -> reservationOf(permit, key, held)))))
                .map(found -> found.stream()
                        .flatMap(Optional::stream)
                        .filter(reservation -> reservation.number() == number)
                        .toList())
                .compose(found -> found.size() == 1 ? succeededFuture(found.get(0)) : failedFuture(lost()));
    }

    public Future<?> putAt(Permit.Write permit, Reservation upload, long offset, Body body) {
        if (offset > blobs.maxBytes()) {
            throw Refusal.tooLarge("the entry", blobs.maxBytes());
        }
        return put(permit, upload, UploadParts.at(offset), body);
    }

    public Future<?> putBlock(Permit.Write permit, Reservation upload, String id, Body body) {
        return put(permit, upload, UploadParts.block(id), body);
    }

    public Future<?> putBlockList(Permit.Write permit, Reservation upload, List<String> ids) {
        return put(
                permit,
                upload,
                UploadParts.BLOCK_LIST,
                Body.of(Buffer.buffer(ids.stream().map(UploadParts::block).collect(Collectors.joining("\n")))));
    }

    /** Joins the parts, and inserts them if they have this size. An upload that is wrong frees its key at once. */
    public Future<?> commit(Permit.Write permit, Reservation upload, long size) {
        return renewing(
                        permit,
                        upload,
                        blobs.receive(
                                Digest.Algorithm.SHA256,
                                whole -> parts.join(upload, whole, blobs.maxBytes()),
                                whole -> {
                                    if (whole.size() != size) {
                                        throw new BadInput(
                                                "size",
                                                "is " + size + ", and " + whole.size() + " bytes were uploaded");
                                    }
                                    return cache.insert(
                                            permit,
                                            cache.key(permit, upload.key().parts()),
                                            whole,
                                            List.of(),
                                            Map.of(),
                                            upload.lease());
                                }))
                .transform(result -> {
                    if (result.cause() instanceof Unavailable) {
                        // The client may try again.
                        return failedFuture(result.cause());
                    }
                    return discard(permit, upload, result.failed())
                            .transform(unused -> result.failed()
                                    ? failedFuture(result.cause())
                                    : result.result() == Outcome.FENCED ? failedFuture(lost()) : succeededFuture());
                });
    }

    private Future<?> discard(Permit.Write permit, Reservation upload, boolean release) {
        return blobs.blocking(() -> {
                    parts.delete(upload);
                    return release;
                })
                .compose(unused -> release
                        ? lease(permit, upload.key(), Lease.Action.RELEASE, upload.lease())
                        : succeededFuture());
    }

    private Future<?> put(Permit.Write permit, Reservation upload, String part, Body body) {
        return renew(permit, upload)
                .compose(held -> renewing(
                        permit,
                        upload,
                        blobs.receive(
                                body,
                                received -> blobs.blocking(() -> {
                                    try (InputStream in = received.open()) {
                                        parts.put(upload, part, in::transferTo);
                                        return part;
                                    }
                                }))));
    }

    /** Keeps the reservation for as long as some slow work takes. */
    private <T> Future<T> renewing(Permit.Write permit, Reservation upload, Future<T> work) {
        Vertx vertx = requireNonNull(Vertx.currentContext()).owner();
        long timer = vertx.setPeriodic(
                Math.max(1, ttl.toMillis() / 4), unused -> renew(permit, upload).otherwiseEmpty());
        return work.andThen(done -> vertx.cancelTimer(timer));
    }

    private Future<?> renew(Permit.Write permit, Reservation upload) {
        return openLease(permit, upload.key()).compose(open -> {
            LeaseState held =
                    open.filter(state -> state.token() == upload.lease()).orElseThrow(ActionsUploads::lost);
            return held.expiresAt().isAfter(Instant.now().plus(ttl.dividedBy(2)))
                    ? succeededFuture()
                    : lease(permit, upload.key(), Lease.Action.RENEW, upload.lease());
        });
    }

    /** A lease that has lapsed is still its holder's, until another job takes the key. */
    private Future<Optional<LeaseState>> openLease(Permit.Write permit, CacheKey key) {
        Author caller = permit.author();
        return ledger.catalog()
                .entry(permit.namespace(), cache.key(permit, key.parts()).id())
                .map(entry -> entry.flatMap(found -> found.leaseFor(caller.scope(), Map.of()))
                        .filter(state -> state.phase() == LeaseState.Phase.OPEN
                                && state.stamp().author().actor().equals(caller.actor())
                                && Objects.equals(state.stamp().author().run(), caller.run())
                                && state.stamp()
                                        .time()
                                        .plus(UploadParts.LONGEST_UPLOAD)
                                        .isAfter(Instant.now())));
    }

    private Future<LeaseQueue.Answer> lease(
            Permit.Write permit, CacheKey key, Lease.Action action, @Nullable Long token) {
        return leases.request(
                Event.of(permit.author(), new Lease(cache.key(permit, key.parts()), Map.of(), action, ttl, token)),
                Duration.ZERO,
                succeededFuture());
    }

    private Reservation reservationOf(Permit.Write permit, CacheKey key, LeaseState state) {
        return new Reservation(
                permit.namespace(),
                key,
                cache.key(permit, key.parts()).id(),
                state.token(),
                state.stamp().time());
    }

    private static Refusal lost() {
        return new Refusal(
                Refusal.Kind.NOT_RESERVED,
                "this job has no such reservation: it was never made, has ended, or has passed to another job");
    }
}
