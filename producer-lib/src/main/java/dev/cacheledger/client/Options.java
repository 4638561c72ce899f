package dev.cacheledger.client;

import java.util.HashMap;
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

    final @Nullable Object get(String name) {
        return values.get(name);
    }

    final Map<String, String> attributes() {
        Map<String, String> attributes = new HashMap<>();
        values.forEach((name, value) -> {
            if (name.startsWith("attr.")) {
                attributes.put(name.substring("attr.".length()), value.toString());
            }
        });
        return attributes;
    }

    final QueryString addTo(QueryString query) {
        values.forEach(query::add);
        return query;
    }
}
