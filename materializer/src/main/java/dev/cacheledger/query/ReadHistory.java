package dev.cacheledger.query;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.View;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/** Up to {@code limit} of a key's events after the sequence {@code after}, oldest first. */
public record ReadHistory(Namespace namespace, KeyId id, long after, int limit)
        implements StateQuery<ReadHistory.Page> {
    /**
     * Some of the events.
     *
     * @param next the sequence to resume after, or null at the end
     */
    public record Page(List<HistoryRow> events, @Nullable Long next) {}

    @Override
    public Page answer(View view) {
        List<HistoryRow> events = new ArrayList<>();
        PageBudget budget = new PageBudget(limit);
        AtomicBoolean more = new AtomicBoolean();
        view.history(namespace, id, after, row -> {
            more.set(budget.isFull());
            return !more.get() && events.add(budget.take(row));
        });
        return new Page(
                events, more.get() ? events.get(events.size() - 1).logged().sequence() : null);
    }
}
