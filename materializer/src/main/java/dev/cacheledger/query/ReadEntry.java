package dev.cacheledger.query;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.state.View;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A key's entry, now or as it stood {@code at} a time. */
public record ReadEntry(
        Namespace namespace, KeyId id, @Nullable Instant at) implements StateQuery<Optional<Entry>> {
    @Override
    public Optional<Entry> answer(View view) {
        return Optional.ofNullable(at == null ? view.entry(namespace, id) : view.entryAt(namespace, id, at));
    }

    @Override
    public boolean quick() {
        return at == null;
    }
}
