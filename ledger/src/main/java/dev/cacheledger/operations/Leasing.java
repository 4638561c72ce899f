package dev.cacheledger.operations;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.LeaseRequest;
import dev.cacheledger.api.LeaseView;
import dev.cacheledger.event.Lease;
import dev.cacheledger.ledger.LeaseQueue;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Times;
import dev.cacheledger.rules.LeaseState;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.Map;

/** Acquiring, waiting for, renewing and releasing the right to compute a key. */
public record Leasing(LeaseQueue queue) {
    private static final Duration DEFAULT_TTL = Duration.ofSeconds(10);
    /** A dead holder blocks the key for this long at most. */
    private static final Duration LONGEST_TTL = Duration.ofHours(24);

    /** {@code abandoned} completes if the caller goes away while it waits. */
    public Future<LeaseView> request(Permit.Write permit, LeaseRequest request, Future<?> abandoned) {
        Lease lease = new Lease(
                new Key(permit.namespace(), BadInput.ifMissing("parts", request.parts())),
                requireNonNullElse(request.attributes(), Map.of()),
                action(request),
                Times.checkAtMost("ttl", requireNonNullElse(request.ttl(), DEFAULT_TTL), LONGEST_TTL),
                request.lease());
        Duration wait = requireNonNullElse(request.patience(), Duration.ZERO);
        Times.checkAtMost("wait", wait, LeaseQueue.LONGEST_WAIT);
        return queue.request(permit.event(lease), wait, abandoned).map(answer -> view(lease.id(), answer));
    }

    private static Lease.Action action(LeaseRequest request) {
        if (request.release()) {
            return Lease.Action.RELEASE;
        }
        return request.lease() != null
                ? Lease.Action.RENEW
                : request.refresh() ? Lease.Action.REFRESH : Lease.Action.ACQUIRE;
    }

    private static LeaseView view(KeyId id, LeaseQueue.Answer answer) {
        LeaseState leaseState = answer.leaseState();
        return leaseState == null
                ? new LeaseView(id, answer.outcome(), null, null, null)
                : new LeaseView(
                        id,
                        answer.outcome(),
                        answer.outcome() == Outcome.GRANTED ? leaseState.token() : null,
                        leaseState.stamp().author().actor(),
                        leaseState.expiresAt());
    }
}
