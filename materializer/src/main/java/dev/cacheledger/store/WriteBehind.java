package dev.cacheledger.store;

import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Direction;
import dev.cacheledger.state.Rows;
import dev.cacheledger.state.Table;
import dev.cacheledger.state.Tables;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/** Tables for one thread, which fills its next batch while another writes the last. */
public final class WriteBehind implements Tables, AutoCloseable {
    private final Tables tables;
    private final ExecutorService writer =
            Executors.newSingleThreadExecutor(task -> new Thread(task, "cacheledger-write"));
    private Batch last;
    private CompletableFuture<?> written = CompletableFuture.completedFuture(true);

    public WriteBehind(Tables tables) {
        this.tables = tables;
        this.last = new Batch(tables);
    }

    @Override
    public byte @Nullable [] get(Table table, byte[] key) {
        return last.get(table, key);
    }

    @Override
    public void write(Batch batch) {
        written.join();
        Batch next = batch.over(tables);
        last = next;
        written = CompletableFuture.runAsync(() -> tables.write(next), writer);
    }

    @Override
    public void delete(Table table, byte[] first, byte[] end) {
        written.join();
        last = new Batch(tables);
        tables.delete(table, first, end);
    }

    @Override
    public Rows scan(Table table, byte[] first, byte[] last, Direction direction) {
        written.join();
        return tables.scan(table, first, last, direction);
    }

    @Override
    public Frozen freeze() {
        written.join();
        return tables.freeze();
    }

    @Override
    public void close() {
        writer.shutdown();
        written.join();
    }
}
