package dev.cacheledger.query;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.state.PointReads;
import java.time.Duration;
import java.util.Optional;

/** A key's entry, once it has changed after {@code sequence}, or as it is when {@code timeout} runs out. */
public record WatchEntry(Namespace namespace, KeyId id, long sequence, Duration timeout)
        implements Watch<Optional<Entry>>, PointQuery<Optional<Entry>> {
    @Override
    public Optional<Entry> read(PointReads reads) {
        return Optional.ofNullable(reads.entry(namespace, id));
    }

    @Override
    public boolean isNews(Optional<Entry> answer) {
        // An entry that was there, and has been forgotten, is news too.
        return answer.map(entry -> entry.sequence() > sequence).orElse(sequence > 0);
    }
}
