package dev.cacheledger.streams;

import dev.cacheledger.model.KeyId;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** The requests that wait for the next event on a key of one partition. */
@SuppressWarnings("CollectionUndefinedEquality") // Futures are told apart by identity.
final class Watchers {
    private final Map<KeyId, Set<CompletableFuture<Boolean>>> waiting = new ConcurrentHashMap<>();

    /** The caller must see to it that the future completes in the end, which also takes it off the list. */
    CompletableFuture<Boolean> next(KeyId id) {
        CompletableFuture<Boolean> event = new CompletableFuture<>();
        waiting.compute(id, (unused, others) -> {
            Set<CompletableFuture<Boolean>> all = others == null ? ConcurrentHashMap.newKeySet() : others;
            all.add(event);
            return all;
        });
        var unused = event.whenComplete((result, failure) ->
                waiting.computeIfPresent(id, (key, all) -> all.remove(event) && all.isEmpty() ? null : all));
        return event;
    }

    /** With a null id, as for a range selector, everyone is woken. */
    void wake(@Nullable KeyId id) {
        for (KeyId key : id == null ? List.copyOf(waiting.keySet()) : List.of(id)) {
            List.copyOf(waiting.getOrDefault(key, Set.of())).forEach(event -> event.complete(true));
        }
    }
}
