package dev.cacheledger.oidc;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An ID token's claims as text. Issuers differ in whether they quote numbers and booleans. */
record Claims(Map<String, Object> values) {
    /** Null if it is absent, empty, or no single value. */
    @Nullable
    String text(String name) {
        return textOf(values.get(name));
    }

    /** Its value, or the items of a list. */
    List<String> all(String name) {
        Object value = values.get(name);
        return (value instanceof List<?> items ? items.stream() : Stream.ofNullable(value))
                .flatMap(item -> Stream.ofNullable(textOf(item)))
                .toList();
    }

    private static @Nullable String textOf(@Nullable Object value) {
        boolean single = value instanceof String || value instanceof Number || value instanceof Boolean;
        return single && !"".equals(value) ? String.valueOf(value) : null;
    }
}
