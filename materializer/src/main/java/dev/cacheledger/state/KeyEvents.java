package dev.cacheledger.state;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.rules.Conditions;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.rules.Restatement;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;

/**
 * A partition's events key by key, in a form that needs no forgotten event and no other key. What was cut from a history is
 * restated, a range selector is repeated under each key that it hit, and {@link Conditions} are left out.
 */
public record KeyEvents(View view) {

    /** Is given each key's events in order. */
    public interface Visitor {
        /** Returns whether to go on. The restated events of a key all have one {@code sequence}, and come together. */
        boolean visit(KeyPlace key, long sequence, List<Event> events);

        /** Is told of a key whose claims no events would rank as they stand, and which therefore has none. */
        default void leftOut(KeyPlace key) {}
    }

    /** Whether the event at {@code sequence}, and all that followed it under its key, are still there. */
    public boolean canResume(KeyPlace key, long sequence) {
        Entry base = Past.base(view.tables(), key.namespace(), key.id());
        return (base == null || base.sequence() <= sequence)
                && (view.tables().get(Table.HISTORY, RowKeys.history(key.namespace(), key.id(), sequence)) != null
                        || view.tables().get(Table.RULES, RowKeys.sequence(sequence)) != null);
    }

    /** Starts after {@code sequence} under {@code first}, or with the first key. */
    public void walk(@Nullable KeyPlace first, long sequence, Visitor visitor) {
        try (KeyWalk walk = new KeyWalk(view.tables(), first)) {
            KeyPlace key = walk.nextKey();
            while (key != null && walkKey(key, key.equals(first) ? sequence : 0, visitor)) {
                key = walk.nextKey();
            }
        }
    }

    private boolean walkKey(KeyPlace key, long after, Visitor visitor) {
        Entry base = Past.base(view.tables(), key.namespace(), key.id());
        if (base != null && base.sequence() > after) {
            Optional<List<Event>> restated = Restatement.of(
                    base,
                    claim -> requireNonNull(view.content(
                            key.namespace(), key.id(), claim.latest().sequence())));
            if (restated.isEmpty()) {
                visitor.leftOut(key);
                return true;
            } else if (!visitor.visit(key, base.sequence(), restated.get())) {
                return false;
            }
        }
        // A history that was too short to be cut starts with an event whose id may have been forgotten, and used again.
        List<LoggedEvent> first = new ArrayList<>();
        view.history(key.namespace(), key.id(), 0, row -> !first.add(row.logged()));
        AtomicBoolean goOn = new AtomicBoolean(true);
        view.history(key.namespace(), key.id(), Math.max(after, base == null ? 0 : base.sequence()), row -> {
            goOn.set(visitor.visit(
                    key,
                    row.logged().sequence(),
                    Conditions.strip(underKey(key.id(), row.logged(), first.get(0)), row::outcome).stream()
                            .toList()));
            return goOn.get();
        });
        return goOn.get();
    }

    private static Event underKey(KeyId id, LoggedEvent logged, LoggedEvent first) {
        Event event = logged.event();
        Change change = event.change() instanceof Invalidate any
                ? new Invalidate(
                        any.namespace(), any.selector().withId(id), any.all(), any.purge(), any.reason(), List.of())
                : event.change();
        boolean repeated = logged.sequence() != first.sequence()
                && event.eventId().equals(first.event().eventId())
                && event.author().actor().equals(first.event().author().actor());
        return new Event(
                repeated ? "repeated-" + logged.time().toEpochMilli() : event.eventId(),
                event.author(),
                change,
                logged.time());
    }
}
