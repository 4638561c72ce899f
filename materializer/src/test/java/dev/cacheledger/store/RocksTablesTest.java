package dev.cacheledger.store;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Direction;
import dev.cacheledger.state.Rows;
import dev.cacheledger.state.Table;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RocksTablesTest {
    @TempDir
    Path folder;

    @Test
    void tablesKeepApartSurviveAReopeningAndRefuseReadsOnceClosed() throws IOException {
        try (RocksOptions options = new RocksOptions(1 << 20, 1 << 20, RocksOptions.Lifetime.KEPT)) {
            RocksTables first = new RocksTables(folder, options);
            Batch batch = new Batch(first);
            for (Table table : Table.values()) {
                Stream.of(1, 2, 3)
                        .forEach(key -> batch.put(
                                table, new byte[] {key.byteValue()}, new byte[] {table.tag, key.byteValue()}));
            }
            batch.commit();
            first.delete(Table.TRAIL, new byte[] {1}, new byte[] {3});
            Rows open = first.scan(Table.ENTRIES);
            first.close();
            assertThatThrownBy(open::next).isInstanceOf(IllegalStateException.class);
            assertThatThrownBy(() -> first.get(Table.ENTRIES, new byte[1])).isInstanceOf(IllegalStateException.class);
            open.close();

            try (RocksTables second = new RocksTables(folder, options)) {
                for (Table table : Table.values()) {
                    List<Integer> found = new ArrayList<>();
                    second.scan(table, new byte[] {0}, new byte[] {9}, Direction.BACKWARD)
                            .forEachRemaining(row -> {
                                assertThat(row.value()).containsExactly(table.tag, row.key()[0]);
                                found.add((int) row.key()[0]);
                            });
                    assertThat(found).isEqualTo(table == Table.TRAIL ? List.of(3) : List.of(3, 2, 1));
                }
            }
        }
    }
}
