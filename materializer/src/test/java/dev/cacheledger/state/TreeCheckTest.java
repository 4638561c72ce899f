package dev.cacheledger.state;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.wire.Undecodable;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class TreeCheckTest {
    @Test
    void anEditedEventOrHashIsFound() throws Undecodable {
        Batch batch = new Batch(new MemoryTables());
        Fold fold = new Fold(batch, 0, 1, 0);
        for (int i = 0; i < 20; i++) {
            Event event = Event.of(
                    Author.of("ci"),
                    new Insert(Key.of(Namespace.DEFAULT, "k" + i), Content.inline(new byte[i]), Terms.DEFAULT));
            fold.apply(() -> event, Instant.EPOCH);
        }
        fold.commit();
        TableReader tables = batch.tables();
        StateDigest.of(
                tables,
                (table, row) -> assertThat(TreeCheck.passes(tables, table, row)).isTrue());

        try (Rows history = tables.scan(Table.HISTORY);
                Rows tiles = tables.scan(Table.TREE)) {
            Row event = history.next();
            LoggedEvent logged = HistoryRow.fromBytes(event.value()).logged();
            HistoryRow backdated = new HistoryRow(
                    new LoggedEvent(logged.sequence(), Instant.ofEpochMilli(1), logged.event()), Outcome.STORED);
            assertThat(TreeCheck.passes(tables, Table.HISTORY, new Row(event.key(), backdated.toBytes())))
                    .isFalse();

            Row tile = tiles.next();
            byte[] edited = tile.value().clone();
            edited[1]++;
            assertThat(TreeCheck.passes(tables, Table.TREE, new Row(tile.key(), edited)))
                    .isFalse();
        }
    }
}
