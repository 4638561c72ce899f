package dev.cacheledger.query;

import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The first items after a place, of which those with the same place add up. An item that drops out has {@code limit} others
 * before it, so it can never come back in with a partial sum.
 */
final class SummedPage<T> {
    private final NavigableMap<String, T> first = new TreeMap<>();
    private final @Nullable String after;
    private final int limit;
    private final Function<T, String> places;
    private final BinaryOperator<T> sum;

    SummedPage(@Nullable String after, int limit, Function<T, String> places, BinaryOperator<T> sum) {
        this.after = after;
        this.limit = limit;
        this.places = places;
        this.sum = sum;
    }

    void add(T item) {
        String place = places.apply(item);
        if (after == null || place.compareTo(after) > 0) {
            first.merge(place, item, sum);
            if (first.size() > limit) {
                first.pollLastEntry();
            }
        }
    }

    /** Adds each partition's page, and returns the result. */
    List<T> addAll(List<List<T>> pages) {
        pages.forEach(page -> page.forEach(this::add));
        return items();
    }

    List<T> items() {
        return List.copyOf(first.values());
    }
}
