package dev.cacheledger.http;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Words;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** A query string. Each parameter is taken once, and {@link #done} refuses any left over, since it is a typo. */
public final class QueryParameters {
    private static final int MAX_PARAMETERS = 256;

    private final Map<String, String> values = new LinkedHashMap<>();

    public QueryParameters(@Nullable String query) {
        int start = 0;
        while (query != null && start < query.length()) {
            int amp = query.indexOf('&', start);
            int end = amp < 0 ? query.length() : amp;
            if (end > start) {
                add(query.substring(start, end));
            }
            start = end + 1;
        }
    }

    private void add(String pair) {
        int equals = pair.indexOf('=');
        String name = Percent.decode("query", equals < 0 ? pair : pair.substring(0, equals), true);
        String field = Text.escape(name);
        if (values.put(name, equals < 0 ? "" : Percent.decode(field, pair.substring(equals + 1), true)) != null) {
            throw new BadInput(field, "is given twice");
        }
        if (values.size() > MAX_PARAMETERS) {
            throw new BadInput("query", "has more than " + MAX_PARAMETERS + " parameters");
        }
    }

    public @Nullable String text(String name) {
        return values.remove(name);
    }

    public String required(String name) {
        String text = text(name);
        if (text == null || text.isEmpty()) {
            throw new BadInput(name, "is missing");
        }
        return text;
    }

    /** {@code parse} is given the name and the text. */
    public <T> @Nullable T take(String name, BiFunction<String, String, T> parse) {
        String text = text(name);
        return text == null ? null : parse.apply(name, text);
    }

    public <E extends Enum<E>> @Nullable E word(String name, Class<E> type) {
        return take(name, (field, text) -> Words.parse(field, text, type));
    }

    public @Nullable Long number(String name) {
        return take(name, (field, text) -> {
            if (!text.matches("[0-9]{1,18}")) {
                throw new BadInput(field, Text.quote(text) + " is not a whole number");
            }
            return Long.valueOf(text);
        });
    }

    /** A bare name counts as true. */
    public boolean flag(String name) {
        String text = requireNonNullElse(text(name), "false");
        return switch (text) {
            case "", "true", "1" -> true;
            case "false", "0" -> false;
            default -> throw new BadInput(name, Text.quote(text) + " is neither true nor false");
        };
    }

    /** The size of a page. */
    public int limit(int byDefault, int most) {
        long limit = requireNonNullElse(number("limit"), (long) byDefault);
        if (limit < 1 || limit > most) {
            throw new BadInput("limit", "must be from 1 to " + most);
        }
        return (int) limit;
    }

    /** All parameters whose names start with {@code prefix}, by the rest of their names. */
    public Map<String, String> prefixed(String prefix) {
        Map<String, String> found = new LinkedHashMap<>();
        for (Iterator<Map.Entry<String, String>> all = values.entrySet().iterator(); all.hasNext(); ) {
            Map.Entry<String, String> pair = all.next();
            if (pair.getKey().startsWith(prefix)) {
                found.put(pair.getKey().substring(prefix.length()), pair.getValue());
                all.remove();
            }
        }
        return found;
    }

    /** Calls {@link #done}, and returns what was taken last. */
    public <T> T last(T taken) {
        done();
        return taken;
    }

    public void done() {
        if (!values.isEmpty()) {
            throw new BadInput(Text.escape(values.keySet().iterator().next()), "is not a parameter of this route");
        }
    }
}
