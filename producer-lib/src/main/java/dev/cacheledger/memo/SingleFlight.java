package dev.cacheledger.memo;

import dev.cacheledger.model.KeyId;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** The calls under way in this process, so that threads that want the same key share one. */
final class SingleFlight {
    private record Flight(Thread leader, CompletableFuture<Object> result) {}

    private final Map<KeyId, Flight> flights = new ConcurrentHashMap<>();

    /**
     * Runs {@code work}, or waits for the thread that is running it, and ends as that does.
     *
     * @param joined is told, after such a wait, whether it ended in an exception
     */
    @SuppressWarnings("unchecked") // A key names one function, which has one type of result.
    <R> R share(KeyId id, Supplier<R> work, Consumer<Boolean> joined) {
        while (true) {
            Flight mine = new Flight(Thread.currentThread(), new CompletableFuture<>());
            Flight other = flights.putIfAbsent(id, mine);
            if (other == null) {
                return lead(id, mine, work);
            } else if (other.leader.equals(mine.leader)) {
                throw new IllegalStateException("a memoized function called itself with the same arguments");
            }
            try {
                R result = (R) other.result.get();
                joined.accept(false);
                return result;
            } catch (CancellationException leaderInterrupted) {
                // That was meant for the leader alone, so one of those who waited takes over.
            } catch (ExecutionException e) {
                joined.accept(true);
                throw rethrow(e);
            } catch (InterruptedException e) {
                Thread.currentThread().interrupt();
                throw new CancellationException("interrupted while waiting for another thread's call");
            }
        }
    }

    /** What another thread threw, as it threw it. */
    static RuntimeException rethrow(Exception wrapper) {
        if (wrapper.getCause() instanceof Error error) {
            throw error;
        }
        return wrapper.getCause() instanceof RuntimeException cause
                ? cause
                : new CompletionException(wrapper.getCause());
    }

    private <R> R lead(KeyId id, Flight flight, Supplier<R> work) {
        try {
            R result = work.get();
            flights.remove(id, flight);
            flight.result.complete(result);
            return result;
        } catch (Throwable failure) {
            flights.remove(id, flight);
            flight.result.completeExceptionally(failure);
            throw failure;
        }
    }
}
