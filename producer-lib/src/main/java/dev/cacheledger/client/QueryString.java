package dev.cacheledger.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Times;
import dev.cacheledger.model.Words;
import dev.cacheledger.trust.Signers;
import java.net.URLEncoder;
import java.time.Duration;
import java.util.Map;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Builds a query string, leaving out what is not set. */
final class QueryString {
    private final StringJoiner pairs = new StringJoiner("&", "?", "").setEmptyValue("");

    /** The query for the page at the cursor {@code next}, or for the first page if that is null. */
    static QueryString page(Selector selector, @Nullable String next) {
        return new QueryString().add(selector).add("next", next);
    }

    QueryString add(String name, @Nullable Object value) {
        if (value instanceof Duration duration) {
            return add(name, Times.format(duration));
        } else if (value instanceof Signers signers) {
            return add(name, signers.toParameter()).add("minSigners", signers.required());
        } else if (value instanceof Enum<?> constant) {
            return add(name, Words.of(constant));
        } else if (value != null && !Boolean.FALSE.equals(value)) {
            pairs.add(URLEncoder.encode(name, UTF_8) + "=" + URLEncoder.encode(value.toString(), UTF_8));
        }
        return this;
    }

    QueryString addAll(String prefix, Map<String, String> values) {
        values.forEach((name, value) -> add(prefix + name, value));
        return this;
    }

    QueryString add(KeyRef ref) {
        return ref instanceof Key key ? addAll("part.", key.parts()) : add("id", ref);
    }

    QueryString add(Selector selector) {
        return add("id", selector.id())
                .addAll("part.", selector.parts())
                .add("writer", selector.writer())
                .add("run", selector.run())
                .addAll("label.", selector.labels())
                .add("digest", selector.digest())
                .add("since", selector.since())
                .add("until", selector.until());
    }

    @Override
    public String toString() {
        return pairs.toString();
    }
}
