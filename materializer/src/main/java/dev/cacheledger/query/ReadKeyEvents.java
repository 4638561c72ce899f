package dev.cacheledger.query;

import dev.cacheledger.event.Event;
import dev.cacheledger.state.KeyEvents;
import dev.cacheledger.state.KeyPlace;
import dev.cacheledger.state.View;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Some of a partition's {@link KeyEvents}, from its first key or from where the page before ended. */
public record ReadKeyEvents(@Nullable Resume from) implements StateQuery<ReadKeyEvents.Page> {
    private static final int EVENTS = 1000;

    /** After the event at {@code sequence} under a key. The largest sequence stands for all of them. */
    public record Resume(KeyPlace key, long sequence) {}

    /**
     * Some events.
     *
     * @param leftOut the keys that could not be restated
     * @param next null at the end
     * @param overtaken whether events have been forgotten that were to come next, so that the export is useless
     */
    public record Page(
            List<Event> events, int leftOut, @Nullable Resume next, boolean overtaken) {}

    @Override
    public Page answer(View view) {
        KeyEvents all = new KeyEvents(view);
        if (from != null && from.sequence < Long.MAX_VALUE && !all.canResume(from.key, from.sequence)) {
            return new Page(List.of(), 0, null, true);
        }
        Collector page = new Collector();
        all.walk(from == null ? null : from.key, from == null ? 0 : from.sequence, page);
        return new Page(page.events, page.leftOut, page.next, false);
    }

    /** A page ends within a key only if that key alone fills it. */
    private static final class Collector implements KeyEvents.Visitor {
        private final List<Event> events = new ArrayList<>();
        private final PageBudget budget = new PageBudget(EVENTS);
        private PageBudget ofKey = new PageBudget(EVENTS);
        private @Nullable Resume last;
        private @Nullable Resume next;
        private int leftOut;

        @Override
        public void leftOut(KeyPlace key) {
            leftOut++;
            last = new Resume(key, Long.MAX_VALUE);
        }

        @Override
        public boolean visit(KeyPlace key, long sequence, List<Event> more) {
            if (last != null && !last.key.equals(key)) {
                next = budget.isFull() ? new Resume(last.key, Long.MAX_VALUE) : null;
                ofKey = new PageBudget(EVENTS);
            } else if (ofKey.isFull()) {
                next = last;
            }
            if (next == null) {
                more.forEach(event -> events.add(budget.take(ofKey.take(event))));
                last = new Resume(key, sequence);
            }
            return next == null;
        }
    }
}
