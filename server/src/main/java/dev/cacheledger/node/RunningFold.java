package dev.cacheledger.node;

import dev.cacheledger.files.Folders;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.query.Partitions;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.query.RetryingPartitions;
import dev.cacheledger.replay.LogReader;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.streams.Materializer;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A running materializer, and the state that it gives. */
final class RunningFold implements Materializer.Observer {
    private static final Logger LOG = LoggerFactory.getLogger(RunningFold.class);

    /** Completes, with the reason, if the fold stops for good. */
    final CompletableFuture<String> stopped = new CompletableFuture<>();

    final LogSource source;
    final Materializer materializer;
    final StateReader state;
    private final Metrics metrics;
    private final LongAdder applied = new LongAdder();

    /** {@code routing} gives the way to every partition, from the materializer that has some of them. */
    RunningFold(
            NodeSettings settings,
            DataFolder data,
            KafkaConnection kafka,
            Metrics metrics,
            Cleanup cleanup,
            Function<Materializer, Partitions> routing)
            throws IOException {
        this.metrics = metrics;
        Topics topics = kafka.topics();
        Folders.delete(data.scratch());
        this.source = new LogSource(
                kafka.client(),
                topics.events(),
                kafka.partitions(),
                kafka.wire(Subject.EVENTS, topics.events()),
                data.scratch());
        checkSchemaIds(source);
        AdvertisedAddress advertised = settings.advertised();
        this.materializer = cleanup.add(new Materializer(
                new Materializer.Settings(
                        source,
                        topics,
                        kafka.wire(Subject.ACCESS, topics.access()),
                        settings.config().trailRetention(),
                        stateFolder(data, kafka),
                        data.nodeId(),
                        kafka.broker() == null,
                        advertised == null ? null : advertised.address()),
                kafka::logEnd,
                this));
        materializer.start();
        this.state = new StateReader(new RetryingPartitions(routing.apply(materializer)));
    }

    /** Whether every partition can be read up to the log's end. Blocks for as long as a read would wait. */
    boolean isCurrent() {
        return state.askAll(new ReadCursor()).map(true).otherwise(false).await();
    }

    long applied() {
        return applied.sum();
    }

    @Override
    public void applied(HistoryRow row) {
        applied.increment();
        metrics.applied(row);
    }

    @Override
    public void skipped(int partition, long offset, String reason) {
        metrics.skipped();
        LOG.info("Skipped the record at offset {} of partition {}: {}", offset, partition, reason);
    }

    @Override
    public void stopped(String why) {
        stopped.complete(why);
    }

    /** State from an earlier log of the same name, or from before another node's rebuild, must never be taken up. */
    private static Path stateFolder(DataFolder data, KafkaConnection kafka) throws IOException {
        Path own = data.state().resolve(kafka.setup().prepareChangelogs(kafka.partitions()));
        try (Stream<Path> all = Files.list(Files.createDirectories(data.state()))) {
            for (Path other : all.filter(folder -> !folder.equals(own)).toList()) {
                Folders.delete(other);
            }
        }
        return own;
    }

    /** Records without our header are decoded by their id, so with other ids, two nodes would fold the log differently. */
    private static void checkSchemaIds(LogSource source) {
        try (LogReader reader = new LogReader(
                source, IntStream.range(0, source.partitions()).boxed().toList())) {
            for (int partition = 0; partition < source.partitions(); partition++) {
                LogReader.Item first = reader.next(partition);
                if (first != null && first.foreignId().isPresent()) {
                    throw new CannotStart(
                            "the log's records have the schema id "
                                    + first.foreignId().getAsInt() + ", which means something else here;"
                                    + " start with the registry that it was written with, or with none if it had none, or import an export into a new ledger");
                }
            }
        }
    }
}
