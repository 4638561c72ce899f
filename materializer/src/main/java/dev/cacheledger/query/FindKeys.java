package dev.cacheledger.query;

import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.View;
import java.util.ArrayList;
import java.util.List;

/** The keys whose ids start with any of some hex prefixes, each at least as long as a shortcode's. */
public record FindKeys(Namespace namespace, List<String> prefixes) implements StateQuery<List<Key>> {
    /** Chance alone puts four of a billion keys under one prefix. */
    private static final int LIMIT_PER_PREFIX = 1000;

    @Override
    public List<Key> answer(View view) {
        List<Key> keys = new ArrayList<>();
        for (String prefix : prefixes) {
            int rest = 2 * KeyId.BYTES - prefix.length();
            int limit = keys.size() + LIMIT_PER_PREFIX;
            KeyId first = new KeyId(prefix + "0".repeat(rest));
            KeyId last = new KeyId(prefix + "f".repeat(rest));
            view.entries(namespace, null, first, last, entry -> keys.add(entry.key()) && keys.size() < limit);
        }
        return keys;
    }
}
