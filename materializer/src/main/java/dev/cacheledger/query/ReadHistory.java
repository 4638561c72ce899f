package dev.cacheledger.query;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.Recorded;
import dev.cacheledger.state.View;
import java.util.ArrayList;
import java.util.List;

/** Up to {@code limit} of a key's events after the sequence {@code after}, oldest first. */
public record ReadHistory(Namespace namespace, KeyId id, long after, int limit) implements StateQuery<List<Recorded>> {
    @Override
    public List<Recorded> answer(View view) {
        List<Recorded> events = new ArrayList<>();
        view.history(namespace, id, after, recorded -> events.add(recorded) && events.size() < limit);
        return events;
    }
}
