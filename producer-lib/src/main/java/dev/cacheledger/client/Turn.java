package dev.cacheledger.client;

import dev.cacheledger.api.LeaseRequest;
import dev.cacheledger.api.LeaseView;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Outcome;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.ScheduledFuture;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The answer to a request for a lease. If it was granted, the lease is renewed in the background until {@link #close},
 * which releases it. Safe for many threads.
 */
public final class Turn implements AutoCloseable {
    /** The server holds one request for this long at most, so a longer wait is several. */
    private static final Duration LONGEST_REQUEST = Duration.ofSeconds(60);

    private static final ScheduledThreadPoolExecutor RENEWALS = renewals();

    private final Function<LeaseRequest, LeaseView> server;
    private final LeaseRequest asked;
    private final LeaseView answer;
    private final AtomicBoolean ended = new AtomicBoolean();
    private volatile @Nullable ScheduledFuture<?> renewal;

    private Turn(Function<LeaseRequest, LeaseView> server, LeaseRequest asked, LeaseView answer) {
        this.server = server;
        this.asked = asked;
        this.answer = answer;
    }

    static Turn await(Function<LeaseRequest, LeaseView> server, Key key, LeaseOptions options) {
        long start = System.nanoTime();
        Duration left = options.timeout;
        while (true) {
            Duration wait = Collections.min(List.of(left, LONGEST_REQUEST));
            LeaseRequest asked =
                    new LeaseRequest(key.parts(), options.attributes, options.ttl, wait, null, false, options.refresh);
            Turn turn = new Turn(server, asked, server.apply(asked));
            boolean waitedAll = wait.equals(left);
            left = options.timeout.minusNanos(System.nanoTime() - start);
            if (turn.outcome() == Outcome.GRANTED) {
                long period = Math.max(1, options.ttl.toMillis() / 3);
                turn.renewal = RENEWALS.scheduleWithFixedDelay(turn::renew, period, period, TimeUnit.MILLISECONDS);
            }
            if (turn.outcome() != Outcome.HELD || waitedAll || left.isNegative()) {
                return turn;
            }
        }
    }

    /** {@code GRANTED}; {@code PRESENT} if there is a value to read; or {@code HELD} if the wait ran out. */
    public Outcome outcome() {
        return answer.outcome();
    }

    /** The fencing token for {@link PutOptions#withLease}, or null if the lease was not granted. */
    public @Nullable Long token() {
        return answer.lease();
    }

    /** Who was granted the lease, or null if a value is present. */
    public @Nullable String holder() {
        return answer.holder();
    }

    /** Ends the turn after an insert with its token, which has released the lease already. */
    public void fulfilled() {
        end();
    }

    /** Releases the lease, so that a waiter takes over at once. If the server cannot be told, the lease just expires. */
    @Override
    public void close() {
        if (end()) {
            tell(true);
        }
    }

    private boolean end() {
        ScheduledFuture<?> scheduled = renewal;
        if (scheduled != null) {
            scheduled.cancel(false);
        }
        return !ended.getAndSet(true) && token() != null;
    }

    private void renew() {
        if (tell(false).filter(outcome -> outcome != Outcome.GRANTED).isPresent()) {
            end();
        }
    }

    private Optional<Outcome> tell(boolean release) {
        try {
            return Optional.of(server.apply(new LeaseRequest(
                            asked.parts(), asked.attributes(), asked.ttl(), null, token(), release, false))
                    .outcome());
        } catch (LedgerException unreachable) {
            return Optional.empty();
        }
    }

    private static ScheduledThreadPoolExecutor renewals() {
        ScheduledThreadPoolExecutor pool = new ScheduledThreadPoolExecutor(4, task -> {
            Thread thread = new Thread(task, "cacheledger-renewal");
            thread.setDaemon(true);
            return thread;
        });
        pool.setRemoveOnCancelPolicy(true);
        pool.setKeepAliveTime(1, TimeUnit.MINUTES);
        pool.allowCoreThreadTimeOut(true);
        return pool;
    }
}
