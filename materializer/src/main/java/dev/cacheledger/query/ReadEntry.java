package dev.cacheledger.query;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.state.LiveView;
import dev.cacheledger.state.View;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A key's entry, now or as it stood {@code at} a time. */
public record ReadEntry(
        Namespace namespace, KeyId id, @Nullable Instant at) implements StateQuery<Optional<Entry>> {
    @Override
    public Optional<Entry> answer(View view) {
        Instant horizon = view.cursor().horizon().time();
        if (at != null && horizon != null && at.isBefore(horizon)) {
            throw new Unavailable("the horizon has just passed that time");
        }
        return Optional.ofNullable(at == null ? view.entry(namespace, id) : view.entryAt(namespace, id, at));
    }

    @Override
    public Optional<Entry> answer(LiveView live) {
        return at == null ? Optional.ofNullable(live.entry(namespace, id)) : StateQuery.super.answer(live);
    }

    @Override
    public boolean quick() {
        return at == null;
    }
}
