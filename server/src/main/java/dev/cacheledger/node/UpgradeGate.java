package dev.cacheledger.node;

import dev.cacheledger.event.Event;
import dev.cacheledger.event.Labels;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.query.Unavailable;
import java.util.Set;
import java.util.function.BooleanSupplier;

/** Keeps labels out of the log while a cluster may still have a node of release 0.1, which would stop at one. */
record UpgradeGate(BooleanSupplier upgrading) {
    void requireComplete() {
        if (upgrading.getAsBoolean()) {
            throw new Unavailable("sessions and labels must wait until every node has been upgraded from release 0.1");
        }
    }

    /** A runner's name and a manifest's mark come unasked, so they are dropped. Any other label is refused. */
    Event pass(Event event) {
        if (!event.usesLabels() || !upgrading.getAsBoolean()) {
            return event;
        }
        Event plain = new Event(
                event.eventId(), event.author().withLabels(Labels.NONE), event.change(), event.importedTime());
        if (plain.usesLabels()
                || !Set.of(LabelNames.RUNNER, LabelNames.MANIFEST.getKey())
                        .containsAll(event.author().labels().values().keySet())) {
            requireComplete();
        }
        return plain;
    }
}
