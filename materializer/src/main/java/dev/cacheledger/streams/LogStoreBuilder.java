package dev.cacheledger.streams;

import java.util.Map;
import org.apache.kafka.streams.state.StoreBuilder;

/** Makes {@link LogStore}s, which have neither a cache nor a changelog to configure. */
record LogStoreBuilder<V>(FoldedTopic<V> topic) implements StoreBuilder<LogStore<V>> {
    @Override
    public LogStore<V> build() {
        return new LogStore<>(topic);
    }

    @Override
    public String name() {
        return Log.STORE;
    }

    @Override
    public boolean loggingEnabled() {
        return false;
    }

    @Override
    public Map<String, String> logConfig() {
        return Map.of();
    }

    @Override
    public StoreBuilder<LogStore<V>> withLoggingEnabled(Map<String, String> config) {
        throw new UnsupportedOperationException("the topic is the changelog");
    }

    @Override
    public StoreBuilder<LogStore<V>> withLoggingDisabled() {
        return this;
    }

    @Override
    public StoreBuilder<LogStore<V>> withCachingEnabled() {
        throw new UnsupportedOperationException("RocksDB has the cache");
    }

    @Override
    public StoreBuilder<LogStore<V>> withCachingDisabled() {
        return this;
    }
}
