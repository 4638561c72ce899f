package dev.cacheledger.acceptance.faults;

import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Reason;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Judges a {@link History}. Keys that start with "once" are keep-first, and nobody reviews or invalidates them. What is older than {@link Fleet#KEEP} may miss. */
final class Checker {
    private Checker() {}

    static List<String> violations(History history) {
        Map<String, History.Put> byValue =
                history.puts.stream().collect(Collectors.toMap(History.Put::value, put -> put));
        Map<String, List<History.Put>> byKey = history.puts.stream().collect(Collectors.groupingBy(History.Put::key));
        List<String> found = new ArrayList<>(history.verifyDifferences);
        for (History.Put put : history.puts) {
            if (put.outcome() != null && put.outcome() != history.recorded.get(put.value())) {
                found.add("lost: " + put + " is recorded as " + history.recorded.get(put.value()));
            }
        }
        Map<String, List<History.Withdrawn>> invalidations = history.invalidations.stream()
                .collect(Collectors.groupingBy(each -> each.key() != null ? each.key() : each.run()));
        for (History.Got got : history.reads) {
            if (got.value() != null) {
                checkHit(got, byValue.get(got.value()), invalidations, history, found);
            } else if ((got.reason() == Reason.ABSENT
                            || got.reason() == Reason.EVICTED
                            || got.key().startsWith("once"))
                    && byKey.getOrDefault(got.key(), List.of()).stream()
                            .anyMatch(put -> put.end() < got.start()
                                    && !put.outcome().refusesInsert()
                                    && got.end() - put.start() < Fleet.KEEP.toNanos())) {
                found.add("lost: " + got + " missed after an acknowledged write");
            }
        }
        checkOneWinner(history, found);
        history.selectors.stream()
                .filter(swept -> Set.copyOf(swept.withdrawn()).size() > 1)
                .forEach(swept -> found.add("partial: " + swept));
        return found;
    }

    private static void checkHit(
            History.Got got,
            History.Put put,
            Map<String, List<History.Withdrawn>> invalidations,
            History history,
            List<String> found) {
        if (put == null || !put.key().equals(got.key())) {
            found.add("foreign: " + got + " was never written under that key");
            return;
        }
        if (put.outcome() == Outcome.FENCED || history.recorded.get(put.value()) == Outcome.FENCED) {
            found.add("fenced: " + got + " was served");
        }
        Stream.of(put.key(), put.run())
                .flatMap(name -> invalidations.getOrDefault(name, List.of()).stream())
                .filter(invalidation -> put.end() < invalidation.start() && invalidation.end() < got.start())
                .findFirst()
                .ifPresent(invalidation -> found.add("stale: " + got + " was served after " + invalidation));
    }

    private static void checkOneWinner(History history, List<String> found) {
        Map<String, Set<String>> winners = new TreeMap<>();
        history.reads.stream()
                .filter(got -> got.value() != null)
                .forEach(got -> winners.computeIfAbsent(got.key(), unused -> new TreeSet<>())
                        .add(got.value()));
        history.puts.stream()
                .filter(put -> put.outcome() == Outcome.STORED)
                .forEach(put -> winners.computeIfAbsent(put.key(), unused -> new TreeSet<>())
                        .add(put.value()));
        winners.forEach((key, values) -> {
            if (key.startsWith("once") && values.size() > 1 && !mayHaveBeenForgotten(key, history)) {
                found.add("winners: " + key + " had " + values);
            }
        });
    }

    /** Whether an insert came so long after every one that had been acknowledged that the key may have been gone. */
    private static boolean mayHaveBeenForgotten(String key, History history) {
        List<History.Put> puts =
                history.puts.stream().filter(put -> put.key().equals(key)).toList();
        return puts.stream()
                .anyMatch(put ->
                        puts.stream()
                                .filter(earlier -> earlier.end() < put.start())
                                .mapToLong(History.Put::start)
                                .max()
                                .stream()
                                .anyMatch(last -> (put.end() == History.NEVER ? put.start() : put.end()) - last
                                        >= Fleet.KEEP.toNanos()));
    }
}
