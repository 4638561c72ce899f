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
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * A partition's events key by key, in a form that needs no forgotten event and no other key. What was cut from a history is
 * restated, a range selector is repeated under each key that it hit, and {@link Conditions} are left out.
 */
public record KeyEvents(View view) {
    private static final Logger LOG = LoggerFactory.getLogger(KeyEvents.class);

    /** Is given each key's events in order. */
    public interface Visitor {
        /** Returns whether to go on. The restated events of a key all have one {@code sequence}, and come together. */
        boolean visit(KeyPlace key, long sequence, List<Event> events);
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
                LOG.warn(
                        "An export leaves out the key {} of {}, whose claims no events would rank as they stand",
                        key.id(),
                        key.namespace());
                return true;
            } else if (!visitor.visit(key, base.sequence(), restated.get())) {
                return false;
            }
        }
        AtomicBoolean goOn = new AtomicBoolean(true);
        view.history(key.namespace(), key.id(), Math.max(after, base == null ? 0 : base.sequence()), row -> {
            goOn.set(visitor.visit(
                    key,
                    row.logged().sequence(),
                    Conditions.strip(underKey(key.id(), row.logged()), row::outcome).stream()
                            .toList()));
            return goOn.get();
        });
        return goOn.get();
    }

    private static Event underKey(KeyId id, LoggedEvent logged) {
        Event event = logged.event();
        Change change = event.change() instanceof Invalidate any
                ? new Invalidate(
                        any.namespace(), any.selector().withId(id), any.all(), any.purge(), any.reason(), List.of())
                : event.change();
        return new Event(event.eventId(), event.author(), change, logged.time());
    }
}
