package dev.cacheledger.node;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.files.Folders;
import dev.cacheledger.ledger.StateReader;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.query.Partitions;
import dev.cacheledger.query.Query;
import dev.cacheledger.query.ReadCounts;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.query.RetryingPartitions;
import dev.cacheledger.replay.LogRecord;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.snapshot.Snapshots;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.streams.Materializer;
import dev.cacheledger.sweep.LogEditor;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.Topics;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;

/** A running materializer, and the state that it gives. */
final class RunningFold implements Materializer.Observer {
    /** Rows that are not yet on the disk count against its budget, of which a buffer has at most this part. */
    private static final int WRITE_BUFFER_SHARE = 64;

    final LogSource source;
    final Materializer materializer;
    final StateReader state;
    final LogEditor editor;

    /** Whether the state is being folded anew because an earlier release left its own. */
    final boolean upgrading;

    final UpgradeGate upgradeGate;

    private final KafkaConnection kafka;
    private final Metrics metrics;
    private final DeadLetters deadLetters;
    private final long lengthAtStart;

    /** {@code routing} gives the way to every partition, from the materializer that has some of them. */
    RunningFold(
            NodeSettings settings,
            DataFolder data,
            KafkaConnection kafka,
            Snapshots snapshots,
            Metrics metrics,
            Cleanup cleanup,
            Function<Materializer, Partitions> routing)
            throws IOException {
        this.kafka = kafka;
        this.metrics = metrics;
        this.deadLetters = cleanup.add(new DeadLetters(kafka));
        this.source = kafka.source(data, snapshots);
        if (!settings.forgets()) {
            // Otherwise a state that is still there makes a new snapshot.
            kafka.setup().checkReplayable(kafka.partitions(), snapshots);
        }
        this.lengthAtStart = kafka.length();
        Topics topics = kafka.topics();
        FormerChangelogs former = new FormerChangelogs(kafka);
        this.editor = cleanup.add(new KafkaLogEditor(kafka, former::exist));
        this.upgrading = former.exist() && !Files.exists(data.state().resolve(topics.eventsGroup()));
        this.upgradeGate = new UpgradeGate(() -> kafka.broker() == null && former.exist());
        Folders.delete(data.scratch());
        data.dropStateExcept(Set.of(topics.eventsGroup(), topics.accessGroup()));
        AdvertisedAddress advertised = settings.advertised();
        this.materializer = cleanup.add(new Materializer(
                new Materializer.Settings(
                        source,
                        kafka.events(),
                        kafka.trail(),
                        kafka.wire(Subject.ACCESS, topics.access()),
                        settings.config().trailRetention(),
                        data.state(),
                        new Materializer.Sizing(
                                settings.config().stateCacheBytes(),
                                requireNonNullElse(settings.maxDisk(), Long.MAX_VALUE) / WRITE_BUFFER_SHARE,
                                settings.trailBytes().orElse(Long.MAX_VALUE) / 3),
                        data.nodeId(),
                        kafka.broker() == null,
                        advertised == null ? null : advertised.address()),
                this));
        materializer.start();
        this.state = new StateReader(new RetryingPartitions(routing.apply(materializer)));
        if (former.exist()) {
            Query<?> anyCounts = new ReadCounts(Namespace.DEFAULT, Instant.EPOCH, Instant.EPOCH, Duration.ofMinutes(1));
            cleanup.add(new PeriodicTask(
                    "delete the old changelogs",
                    Duration.ofSeconds(2),
                    () -> former.deleteIfUnused(() -> isCurrent() && answers(anyCounts))));
        }
    }

    /** Whether every partition can be read up to the log's end. Blocks for as long as a read would wait. */
    boolean isCurrent() {
        return answers(new ReadCursor());
    }

    /** How much of the log, as it was at the start, this node has folded. It counts offsets. */
    Node.Progress progress() {
        long folded = IntStream.range(0, kafka.partitions())
                .mapToLong(materializer::folded)
                .sum();
        return new Node.Progress(Math.min(folded, lengthAtStart), lengthAtStart);
    }

    @Override
    public void applied(HistoryRow row) {
        metrics.applied(row);
    }

    @Override
    public void skipped(LogRecord record, String reason) {
        metrics.skipped();
        deadLetters.send(record, reason);
    }

    @Override
    public void stopped(String why) {
        kafka.stopped().complete(why);
    }

    private boolean answers(Query<?> query) {
        return state.askAll(query).map(true).otherwise(false).await();
    }
}
