package dev.cacheledger.streams;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.model.Words;
import dev.cacheledger.state.Table;
import dev.cacheledger.state.Tables;
import java.util.EnumMap;
import java.util.Map;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.StoreBuilder;
import org.apache.kafka.streams.state.Stores;
import org.jspecify.annotations.Nullable;

/** The tables as one task's Kafka Streams stores. */
final class StoreTables implements Tables {
    private final Map<Table, KeyValueStore<Bytes, byte[]>> stores = new EnumMap<>(Table.class);

    StoreTables(ProcessingContext context) {
        for (Table table : Table.values()) {
            stores.put(table, context.getStateStore(Words.of(table)));
        }
    }

    static StoreBuilder<?> builder(Table table) {
        return Stores.keyValueStoreBuilder(
                Stores.persistentKeyValueStore(Words.of(table)), Serdes.Bytes(), Serdes.ByteArray());
    }

    @Override
    public byte @Nullable [] get(Table table, byte[] key) {
        return store(table).get(Bytes.wrap(key));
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
    public Rows scan(Table table, byte[] first, byte[] last, boolean backwards) {
        KeyValueIterator<Bytes, byte[]> range = backwards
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

    private KeyValueStore<Bytes, byte[]> store(Table table) {
        return requireNonNull(stores.get(table));
    }
}
