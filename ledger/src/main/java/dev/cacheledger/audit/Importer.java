package dev.cacheledger.audit;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.event.Event;
import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.ledger.LogWriter;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.query.FindApplied;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.state.Receipt;
import dev.cacheledger.sweep.LogEditor;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Appends the events of an export, a file at a time and each file in one transaction. Events that have taken effect are
 * left out, so an import that was interrupted is resumed by running it again.
 */
public record Importer(StateReader state, LogWriter log, LogEditor editor) {

    /** Refuses unless the ledger is empty, or holds the start of the archive that begins with {@code first}. */
    public Future<Boolean> checkStart(List<Event> first) {
        return state.askAll(new ReadCursor())
                .compose(cursors -> unapplied(first).map(missing -> {
                    boolean empty = cursors.stream().allMatch(cursor -> cursor.records() == cursor.skipped());
                    if (!empty && (first.isEmpty() || missing.contains(first.get(0)))) {
                        throw new Refusal(Refusal.Kind.NOT_EMPTY, "the ledger has other events; import into a new one");
                    }
                    return !empty;
                }));
    }

    /** Gives how many of them were new. */
    public Future<Integer> append(List<Event> events) {
        if (events.stream().anyMatch(event -> event.importedTime() == null)) {
            throw new BadInput("events", "must each have an importedTime");
        }
        return unapplied(events)
                .compose(missing -> missing.isEmpty()
                        ? succeededFuture(0)
                        : log.writeAll(missing)
                                .compose(written -> requireNothingDropped())
                                .map(missing.size()));
    }

    /** Has reads from before {@code horizon} refused, since the export lacked some of what happened then. It blocks. */
    public void setHorizon(Instant horizon) {
        for (int partition = 0; partition < state.partitions().count(); partition++) {
            editor.append(partition, new Housekeeping.Advance(horizon, false, 0, 0));
        }
    }

    /** A key that is dropped halfway through its events would serve a value that had been outranked. */
    private Future<?> requireNothingDropped() {
        return state.askAll(new ReadCursor())
                .compose(cursors -> cursors.stream()
                                .anyMatch(cursor ->
                                        cursor.horizon().unusedBefore().isAfter(Instant.EPOCH))
                        ? failedFuture(
                                new Refusal(
                                        Refusal.Kind.NOT_EMPTY,
                                        "the ledger began to forget entries during the import, so it must not be used; import into a new one, and set --max-disk or history.keep afterwards"))
                        : succeededFuture());
    }

    private Future<List<Event>> unapplied(List<Event> events) {
        return state.askEach(partition -> new FindApplied(events.stream()
                        .filter(event -> state.partitionOf(event.change().id()) == partition)
                        .map(Receipt::identityOf)
                        .toList()))
                .map(lists -> {
                    Set<Bytes> seen =
                            lists.stream().flatMap(List::stream).collect(Collectors.toCollection(HashSet::new));
                    return events.stream()
                            .filter(event -> seen.add(Receipt.identityOf(event)))
                            .toList();
                });
    }
}
