package dev.cacheledger.client;

import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Query options, of which each {@code with} method returns a changed copy. */
abstract class Options {
    private final Map<String, Object> values;

    Options(Map<String, Object> values) {
        this.values = values;
    }

    /** These values with one more, or for null, with one less. */
    final Map<String, Object> plus(String name, @Nullable Object value) {
        Map<String, Object> next = new TreeMap<>(values);
        next.compute(name, (unused, old) -> value);
        return next;
    }

    final Map<String, Object> plusAll(String prefix, Map<String, String> pairs) {
        Map<String, Object> next = new TreeMap<>(values);
        pairs.forEach((name, value) -> next.put(prefix + name, value));
        return next;
    }

    final QueryString addTo(QueryString query) {
        values.forEach(query::add);
        return query;
    }
}
