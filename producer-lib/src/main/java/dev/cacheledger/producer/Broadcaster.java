package dev.cacheledger.producer;

import dev.cacheledger.event.Event;
import dev.cacheledger.model.KeyId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Appends events in one transaction, a range selector to every partition. Transactions run one at a time, on a thread of their own. */
final class Broadcaster {
    private static final int MAX_QUEUED = 10_000;
    /** Reads wait for an open transaction, so one whose producer died must not last. */
    private static final int TRANSACTION_TIMEOUT_MILLIS = 5000;

    private static final int BLOCK_MILLIS = 15_000;

    private final Map<String, Object> config;
    private final Records records;
    private final int partitions;
    private final ExecutorService thread =
            new ThreadPoolExecutor(0, 1, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(MAX_QUEUED), task -> {
                Thread daemon = new Thread(task, "cacheledger-selectors");
                daemon.setDaemon(true);
                return daemon;
            });
    private volatile @Nullable Producer<byte[], byte[]> producer;

    Broadcaster(Map<String, Object> config, Records records, int partitions) {
        this.config = new HashMap<>(config);
        this.config.putIfAbsent(ProducerConfig.TRANSACTIONAL_ID_CONFIG, records.topic() + "-" + UUID.randomUUID());
        this.config.put(ProducerConfig.TRANSACTION_TIMEOUT_CONFIG, TRANSACTION_TIMEOUT_MILLIS);
        this.config.put(ProducerConfig.MAX_BLOCK_MS_CONFIG, BLOCK_MILLIS);
        this.records = records;
        this.partitions = partitions;
    }

    CompletableFuture<Appended> append(List<Event> events) {
        try {
            return CompletableFuture.supplyAsync(() -> transact(events), thread);
        } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(
                    new KafkaException("the producer is closed, or " + MAX_QUEUED + " selectors are already waiting"));
        }
    }

    void close(Duration timeout) {
        thread.shutdown();
        try {
            if (!thread.awaitTermination(timeout.toMillis(), TimeUnit.MILLISECONDS)) {
                thread.shutdownNow();
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
        discardProducer();
    }

    private Appended transact(List<Event> events) {
        try {
            Producer<byte[], byte[]> open = producer();
            open.beginTransaction();
            List<Future<RecordMetadata>> sent = new ArrayList<>();
            for (Event event : events) {
                KeyId id = event.change().id();
                (id == null ? IntStream.range(0, partitions) : IntStream.of(id.partition(partitions)))
                        .forEach(partition -> sent.add(open.send(records.of(event, partition))));
            }
            open.commitTransaction();
            Map<Integer, Long> offsets = new HashMap<>();
            for (Future<RecordMetadata> future : sent) {
                offsets.put(future.get().partition(), future.get().offset());
            }
            return new Appended(events.get(events.size() - 1).eventId(), Map.copyOf(offsets));
        } catch (KafkaException | ExecutionException | InterruptedException e) {
            abort();
            discardProducer();
            throw new KafkaException("the transaction failed: " + e.getMessage(), e);
        }
    }

    /** Reads wait for as long as a transaction is open. */
    private void abort() {
        Producer<byte[], byte[]> open = producer;
        try {
            if (open != null) {
                open.abortTransaction();
            }
        } catch (KafkaException | IllegalStateException e) {
            // The next producer with this id ends it, or else the timeout does.
        }
    }

    private Producer<byte[], byte[]> producer() {
        Producer<byte[], byte[]> open = producer;
        if (open == null) {
            open = new KafkaProducer<>(config);
            producer = open;
            open.initTransactions();
        }
        return open;
    }

    private void discardProducer() {
        Producer<byte[], byte[]> open = producer;
        producer = null;
        if (open != null) {
            open.close(Duration.ZERO);
        }
    }
}
