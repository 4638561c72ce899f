package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Event;
import dev.cacheledger.event.Lease;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Loss;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Status;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.query.WatchEntry;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LeaseState;
import dev.cacheledger.rules.ReadCriteria;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Grants leases, and lets callers wait for one. Those who wait for the same lease on this node form a line, and only
 * its head watches the entry, so a release costs one event here however long the line is. Nobody polls or holds a thread.
 */
public final class LeaseQueue {
    public static final Duration LONGEST_WAIT = Duration.ofSeconds(60);

    private static final int MAX_WAITING = 50_000;
    /** A watch on a node that has frozen ends only by running out. */
    private static final Duration LONGEST_WATCH = Duration.ofSeconds(15);
    /** If this node's clock is ahead of the broker's, a lease looks expired here before the fold agrees. */
    private static final Duration SHORTEST_WATCH = Duration.ofMillis(25);

    /**
     * How a request ended.
     *
     * @param leaseState the lease that was granted, or the one in the way
     */
    public record Answer(Outcome outcome, @Nullable LeaseState leaseState) {}

    /** Only the first try is recorded in the log if it finds the value present. */
    private enum Try {
        FIRST,
        AFTER_WAITING
    }

    private record Line(KeyId id, @Nullable String scope, Map<String, String> attributes) {}

    private final Ledger ledger;
    private final StateReader state;
    private final Map<Line, Set<Waiter>> lines = new HashMap<>();
    private int waiting;

    public LeaseQueue(Ledger ledger, StateReader state) {
        this.ledger = ledger;
        this.state = state;
    }

    /**
     * Appends a lease event, and if the lease is held, waits for the value or for a turn.
     *
     * @param abandoned completes if the caller goes away, so that it is not granted a lease that nobody would use
     */
    public Future<Answer> request(Event event, Duration wait, Future<?> abandoned) {
        Lease lease = (Lease) event.change();
        Future<Answer> first = lease.action() == Lease.Action.ACQUIRE ? acquire(event, Try.FIRST) : append(event);
        return first.compose(answer -> answer.outcome == Outcome.HELD && lease.token() == null && !wait.isZero()
                ? new Waiter(event, answer).await(wait, abandoned)
                : succeededFuture(answer));
    }

    /** Looks the key up first, since the fold cannot see redirects, blobs or a namespace's demands on trust. */
    private Future<Answer> acquire(Event event, Try attempt) {
        Lease lease = (Lease) event.change();
        ReadCriteria criteria =
                ledger.settings(lease.namespace()).criteria(event.author()).asking(lease.attributes());
        return ledger.inspect(LookupRequest.of(lease.namespace(), lease.id(), event.author(), "lease", criteria))
                .compose(found -> {
                    if (found.status() == Status.HIT
                            && (attempt == Try.AFTER_WAITING
                                    || !found.trace().via().isEmpty())) {
                        return succeededFuture(new Answer(Outcome.PRESENT, null));
                    }
                    boolean distrusted = found.status() != Status.HIT
                            && found.trace().claims().stream()
                                    .anyMatch(claim -> claim.loss() == Loss.TOO_FEW_WRITERS
                                            || claim.loss() == Loss.UNSIGNED
                                            || (claim.expired() && claim.claim().liveAt(criteria.at())));
                    Lease asked = new Lease(
                            lease.key(),
                            lease.attributes(),
                            distrusted ? Lease.Action.REFRESH : Lease.Action.ACQUIRE,
                            lease.ttl(),
                            null);
                    return append(new Event(event.eventId(), event.author(), asked, null));
                });
    }

    private Future<Answer> append(Event event) {
        return ledger.write(event).map(receipt -> new Answer(receipt.outcome(), receipt.leaseState()));
    }

    private synchronized void enter(Waiter waiter) {
        if (waiting >= MAX_WAITING) {
            throw Unavailable.overload("too many callers are waiting for leases");
        }
        waiting++;
        Set<Waiter> line = lines.computeIfAbsent(waiter.line, unused -> new LinkedHashSet<>());
        line.add(waiter);
        if (line.size() == 1) {
            waiter.lead();
        }
    }

    private synchronized void leave(Waiter waiter) {
        Set<Waiter> line = requireNonNull(lines.get(waiter.line));
        boolean led = line.iterator().next().equals(waiter);
        line.remove(waiter);
        waiting--;
        if (line.isEmpty()) {
            lines.remove(waiter.line);
        } else if (led) {
            line.iterator().next().lead();
        }
    }

    public synchronized int waiting() {
        return waiting;
    }

    /** One caller in a line. All but {@link #lead} runs on its own event loop. */
    private final class Waiter {
        private final Event event;
        private final Lease lease;
        private final Line line;
        private final Context context = Vertx.currentContext();
        private final Promise<Answer> done = Promise.promise();
        private Answer last;
        private long triedAt;
        private boolean acquiring;
        private boolean over;

        Waiter(Event event, Answer first) {
            this.event = event;
            this.lease = (Lease) event.change();
            this.line = new Line(lease.id(), event.author().scope(), lease.attributes());
            this.last = first;
            this.triedAt = requireNonNull(first.leaseState).stamp().sequence();
        }

        Future<Answer> await(Duration wait, Future<?> abandoned) {
            enter(this);
            long timer = context.owner().setTimer(Math.max(1, wait.toMillis()), unused -> giveUp());
            abandoned.onComplete(unused -> giveUp());
            return done.future().andThen(unused -> {
                context.owner().cancelTimer(timer);
                leave(this);
            });
        }

        void lead() {
            context.runOnContext(unused -> watch(0, Duration.ZERO));
        }

        /** An event that is on its way may yet grant the lease, so its answer is waited for. */
        private void giveUp() {
            over = true;
            if (!acquiring) {
                done.tryComplete(last);
            }
        }

        private void watch(long sequence, Duration timeout) {
            if (!over) {
                state.ask(lease.id(), new WatchEntry(lease.namespace(), lease.id(), sequence, timeout))
                        .onSuccess(entry -> entry.ifPresentOrElse(this::consider, this::startOver))
                        .onFailure(done::tryFail);
            }
        }

        /** The entry has been forgotten, and with it any lease that had lapsed. */
        private void startOver() {
            if (!over) {
                tryAgain(0);
            }
        }

        private void consider(Entry entry) {
            Instant now = Instant.now();
            Optional<LeaseState> leaseState =
                    entry.leaseFor(line.scope, line.attributes).filter(held -> held.heldAt(now));
            // Someone without the lease may have written the value.
            boolean written =
                    entry.claims().stream().anyMatch(claim -> claim.latest().sequence() > triedAt);
            if (over) {
                return;
            } else if (leaseState.isEmpty() || written) {
                triedAt = entry.sequence();
                tryAgain(entry.sequence());
            } else {
                last = new Answer(Outcome.HELD, leaseState.get());
                watch(
                        entry.sequence(),
                        Collections.min(List.of(
                                LONGEST_WATCH,
                                Duration.between(now, leaseState.get().expiresAt())
                                        .plus(SHORTEST_WATCH))));
            }
        }

        private void tryAgain(long sequence) {
            acquiring = true;
            acquire(Event.of(event.author(), lease), Try.AFTER_WAITING)
                    .onFailure(done::tryFail)
                    .onSuccess(answer -> {
                        acquiring = false;
                        last = answer;
                        if (answer.outcome != Outcome.HELD || over) {
                            done.tryComplete(answer);
                        } else {
                            context.owner()
                                    .setTimer(SHORTEST_WATCH.toMillis(), unused -> watch(sequence, Duration.ZERO));
                        }
                    });
        }
    }
}
