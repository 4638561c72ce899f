package dev.cacheledger.query;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.state.View;
import java.time.Duration;
import java.util.Optional;

/** A key's entry, once it has changed after {@code sequence}, or as it is when {@code timeout} runs out. */
public record WatchEntry(Namespace namespace, KeyId id, long sequence, Duration timeout)
        implements Watch<Optional<Entry>> {
    @Override
    public Optional<Entry> answer(View view) {
        return Optional.ofNullable(view.entry(namespace, id));
    }

    @Override
    public boolean isNews(Optional<Entry> answer) {
        return answer.map(Entry::sequence).orElse(0L) > sequence;
    }

    @Override
    public boolean quick() {
        return true;
    }
}
