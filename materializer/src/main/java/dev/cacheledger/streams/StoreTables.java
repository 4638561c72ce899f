package dev.cacheledger.streams;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.model.Words;
import dev.cacheledger.state.Direction;
import dev.cacheledger.state.Table;
import dev.cacheledger.state.Tables;
import java.util.EnumMap;
import java.util.Map;
import java.util.concurrent.locks.StampedLock;
import org.apache.kafka.common.IsolationLevel;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.errors.InvalidStateStoreException;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.internals.WrappedStateStore;
import org.jspecify.annotations.Nullable;

/** The tables as one task's Kafka Streams stores. */
final class StoreTables implements Tables, AutoCloseable {
    /** A store's own {@code get} lets in one thread at a time. These let in any number, but do not guard against closing. */
    private final Map<Table, ReadOnlyKeyValueStore<Bytes, byte[]>> readers = new EnumMap<>(Table.class);

    private final StampedLock closing = new StampedLock();
    private boolean closed;

    private final Map<Table, KeyValueStore<Bytes, byte[]>> stores = new EnumMap<>(Table.class);

    StoreTables(ProcessingContext context) {
        for (Table table : Table.values()) {
            stores.put(table, context.getStateStore(Words.of(table)));
            readers.put(table, innermost(store(table)).readOnly(IsolationLevel.READ_UNCOMMITTED));
        }
    }

    static StoreBuilder<?> builder(Table table) {
        return Stores.keyValueStoreBuilder(
                Stores.persistentKeyValueStore(Words.of(table)), Serdes.Bytes(), Serdes.ByteArray());
    }

    @Override
    public byte @Nullable [] get(Table table, byte[] key) {
        long stamp = closing.readLock();
        try {
            if (closed) {
                throw new InvalidStateStoreException("the partition has been given up");
            }
            return requireNonNull(readers.get(table)).get(Bytes.wrap(key));
        } finally {
            closing.unlockRead(stamp);
        }
    }

    @Override
    public void put(Table table, byte[] key, byte[] value) {
        store(table).put(Bytes.wrap(key), value);
    }

    @Override
    public void delete(Table table, byte[] key) {
        store(table).put(Bytes.wrap(key), null);
    }

    @Override
    public Rows scan(Table table, byte[] first, byte[] last, Direction direction) {
        KeyValueIterator<Bytes, byte[]> range = direction == Direction.BACKWARD
                ? store(table).reverseRange(Bytes.wrap(first), Bytes.wrap(last))
                : store(table).range(Bytes.wrap(first), Bytes.wrap(last));
        return new Rows() {
            @Override
            public boolean hasNext() {
                return range.hasNext();
            }

            @Override
            public Row next() {
                KeyValue<Bytes, byte[]> row = range.next();
                return new Row(row.key.get(), row.value);
            }

            @Override
            public void close() {
                range.close();
            }
        };
    }

    /** Waits for the reads in progress and refuses later ones. It must come before Kafka Streams closes the stores. */
    @Override
    public void close() {
        long stamp = closing.writeLock();
        closed = true;
        closing.unlockWrite(stamp);
    }

    private KeyValueStore<Bytes, byte[]> store(Table table) {
        return requireNonNull(stores.get(table));
    }

    /** The processor's wrapper answers {@code readOnly} with itself, and the ones below it only meter and log. */
    @SuppressWarnings("unchecked") // Our serdes are the identity, so every layer has the same types.
    private static KeyValueStore<Bytes, byte[]> innermost(KeyValueStore<Bytes, byte[]> store) {
        return store instanceof WrappedStateStore<?, ?, ?> wrapper
                ? innermost((KeyValueStore<Bytes, byte[]>) wrapper.wrapped())
                : store;
    }
}
