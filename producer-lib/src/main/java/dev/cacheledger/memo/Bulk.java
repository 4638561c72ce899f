package dev.cacheledger.memo;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.LookupsRequest;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Calls with many arguments: one lookup, a lease on each miss, and one computation for all that were granted. */
record Bulk<A, R>(Definition<R> definition, Function<List<A>, Map<A, R>> function) {
    private static final int BATCH = LookupsRequest.MAX_KEYS;
    /** Leases are asked for one by one, this many at a time. */
    private static final int WORKERS = 8;

    private record Item<A, R>(A argument, Call<R> call) {}

    Map<A, R> call(Collection<A> arguments) {
        definition.checkUsable();
        Map<KeyId, Item<A, R>> byKey = new LinkedHashMap<>();
        Map<A, KeyId> ids = new LinkedHashMap<>();
        for (A argument : arguments) {
            Call<R> call = new Call<>(definition, Collections.singletonList(argument));
            byKey.putIfAbsent(call.key.id(), new Item<>(argument, call));
            ids.put(argument, call.key.id());
        }
        List<Item<A, R>> items = List.copyOf(byKey.values());
        Map<KeyId, R> results = new HashMap<>();
        for (int from = 0; from < items.size(); from += BATCH) {
            batch(items.subList(from, Math.min(items.size(), from + BATCH)), results);
        }
        Map<A, R> answer = new LinkedHashMap<>();
        ids.forEach((argument, id) -> {
            if (results.containsKey(id)) {
                answer.put(argument, results.get(id));
            }
        });
        return answer;
    }

    /** Its own share is computed before it waits for others', so two overlapping calls never wait for each other. */
    private void batch(List<Item<A, R>> items, Map<KeyId, R> results) {
        try {
            lookUp(items);
            contend(items, Duration.ZERO);
            Map<Boolean, List<Item<A, R>>> held =
                    items.stream().collect(Collectors.partitioningBy(item -> item.call.resumeWaiting()));
            settle(requireNonNull(held.get(false)), results);
            contend(requireNonNull(held.get(true)), definition.options().longestWait);
            settle(requireNonNull(held.get(true)), results);
        } finally {
            inParallel(items, Call::release);
        }
    }

    private void lookUp(List<Item<A, R>> items) {
        CircuitBreaker breaker = definition.memoizer().breaker;
        List<Key> keys = items.stream().map(item -> item.call.key).toList();
        long start = System.nanoTime();
        try {
            List<EntryView> entries = breaker.ask(
                    definition.options().timeout,
                    () -> breaker.client.entries(keys, ReadOptions.DEFAULT.withValues(true)));
            long nanos = System.nanoTime() - start;
            for (int i = 0; i < items.size(); i++) {
                items.get(i).call.lookedUp(entries.get(i), nanos);
            }
        } catch (CircuitBreaker.Outage | LedgerException e) {
            CallReport.Source why = definition.failed(e);
            items.forEach(item -> item.call.goWithoutLedger(why));
        }
    }

    private void contend(List<Item<A, R>> items, Duration wait) {
        long deadline = System.nanoTime() + wait.toNanos();
        inParallel(items, call -> call.contend(deadline));
    }

    private void settle(List<Item<A, R>> items, Map<KeyId, R> results) {
        List<Item<A, R>> misses = new ArrayList<>();
        for (Item<A, R> item : items) {
            if (item.call.isHit()) {
                results.put(item.call.key.id(), item.call.serve(() -> computeOne(item.argument)));
            } else {
                misses.add(item);
            }
        }
        if (misses.isEmpty()) {
            return;
        }
        long start = System.nanoTime();
        Map<A, R> computed;
        try {
            computed = function.apply(misses.stream().map(Item::argument).toList());
        } catch (Throwable failure) {
            misses.forEach(item -> item.call.report(true, System.nanoTime() - start));
            throw failure;
        }
        long nanos = System.nanoTime() - start;
        for (Item<A, R> item : misses) {
            if (computed.containsKey(item.argument)) {
                R result = computed.get(item.argument);
                results.put(item.call.key.id(), result);
                item.call.save(result);
            }
            item.call.report(false, nanos);
        }
        inParallel(misses, Call::release);
    }

    private R computeOne(A argument) {
        return requireNonNull(
                function.apply(Collections.singletonList(argument)).get(argument), "the function gave no result");
    }

    /** Runs {@code step} on every miss. It is uninterruptible: a worker left running might take a lease that nobody frees. */
    private void inParallel(List<Item<A, R>> items, Consumer<Call<R>> step) {
        Queue<Call<R>> open = items.stream()
                .map(Item::call)
                .filter(call -> !call.isHit())
                .collect(Collectors.toCollection(ConcurrentLinkedQueue::new));
        Runnable worker = () -> {
            for (Call<R> call = open.poll(); call != null; call = open.poll()) {
                step.accept(call);
            }
        };
        CompletableFuture<?>[] workers = new CompletableFuture<?>[Math.min(WORKERS, open.size())];
        Arrays.setAll(workers, unused -> CompletableFuture.runAsync(worker, Background.REQUESTS));
        try {
            CompletableFuture.allOf(workers).join();
        } catch (CompletionException e) {
            throw SingleFlight.rethrow(e);
        }
    }
}
