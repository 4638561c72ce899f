package dev.cacheledger.node;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.files.Folders;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Words;
import dev.cacheledger.query.ReadCursor;
import dev.cacheledger.query.ReadDigest;
import dev.cacheledger.state.Cursor;
import dev.cacheledger.state.Snapshot;
import dev.cacheledger.state.Table;
import dev.cacheledger.streams.Materializer;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.MemberDescription;
import org.apache.kafka.clients.admin.RemoveMembersFromConsumerGroupOptions;
import org.apache.kafka.common.errors.GroupIdNotFoundException;

/** Drops everything that was derived from the log, and derives it again. */
public final class Rebuild {
    private static final Duration LONGEST_SESSION = Duration.ofSeconds(60);

    private Rebuild() {}

    /** What was folded. */
    public record Result(long records, Duration took, Digest digest) {}

    /** {@code progress} is told how many records are done, and of how many. */
    public static Result run(NodeSettings settings, PrintStream warnings, BiConsumer<Long, Long> progress)
            throws IOException {
        if (settings.bootstrapServers() == null && !Files.isDirectory(DataFolder.kafkaIn(settings.data()))) {
            throw new BadInput("--data", settings.data() + " holds no ledger");
        }
        try (Cleanup cleanup = new Cleanup()) {
            DataFolder data = cleanup.add(new DataFolder(settings));
            Logging.start(data, warnings);
            KafkaConnection kafka = KafkaConnection.connect(settings, data, cleanup);
            drop(kafka, data, settings);
            long start = System.nanoTime();
            RunningFold fold = new RunningFold(
                    settings, data, kafka, new Metrics(new SimpleMeterRegistry()), cleanup, Materializer::partitions);
            long length = IntStream.range(0, kafka.partitions())
                    .mapToLong(p -> kafka.logEnd(kafka.topics().events()).of(p).join())
                    .sum();
            while (!fold.isCurrent()) {
                if (fold.stopped.isDone()) {
                    throw new CannotStart(fold.stopped.join());
                }
                progress.accept(fold.applied(), length);
            }
            Duration took = Duration.ofNanos(System.nanoTime() - start);
            long records = fold.state.askAll(new ReadCursor()).await().stream()
                    .mapToLong(Cursor::records)
                    .sum();
            Digest digest = Snapshot.combine(fold.state.askAll(new ReadDigest()).await());
            return new Result(records, took, digest);
        }
    }

    /** Half of the state with the other half gone would be wrong, so a drop that was interrupted is finished first. */
    static void finishInterruptedDrop(KafkaConnection kafka, DataFolder data, NodeSettings settings)
            throws IOException {
        if (Files.exists(data.dropping())) {
            drop(kafka, data, settings);
        }
    }

    private static void drop(KafkaConnection kafka, DataFolder data, NodeSettings settings) throws IOException {
        Admin admin = kafka.admin();
        String application = kafka.topics().application();
        boolean grouped = emptyGroup(admin, application, settings.bootstrapServers() == null);
        Files.writeString(
                data.dropping(),
                "The state is being dropped. The next start finishes that.\n",
                StandardOpenOption.CREATE,
                StandardOpenOption.WRITE,
                StandardOpenOption.SYNC);
        if (grouped) {
            TopicSetup.await(admin.deleteConsumerGroups(List.of(application)).all());
        }
        Set<String> changelogs = Stream.of(Table.values())
                .map(table -> kafka.topics().changelog(Words.of(table)))
                .collect(Collectors.toSet());
        changelogs.retainAll(TopicSetup.await(admin.listTopics().names()));
        TopicSetup.await(admin.deleteTopics(changelogs).all());
        Polling.until(
                LONGEST_SESSION,
                "Kafka did not delete the changelogs",
                () -> Collections.disjoint(
                        changelogs, TopicSetup.await(admin.listTopics().names())));
        Folders.delete(data.state());
        Files.delete(data.dropping());
    }

    /**
     * A stopped node stays a member until its session ends. On a cluster, only waiting tells it from a running one.
     * Returns whether there is a group.
     */
    private static boolean emptyGroup(Admin admin, String group, boolean embedded) {
        Supplier<Collection<MemberDescription>> members = () -> requireNonNull(TopicSetup.await(
                                admin.describeConsumerGroups(List.of(group)).all())
                        .get(group))
                .members();
        try {
            if (embedded && !members.get().isEmpty()) {
                TopicSetup.await(
                        admin.removeMembersFromConsumerGroup(group, new RemoveMembersFromConsumerGroupOptions())
                                .all());
            }
            Polling.until(
                    LONGEST_SESSION,
                    "a node of this ledger is still running; stop them all first",
                    () -> members.get().isEmpty());
            return true;
        } catch (CannotStart e) {
            if (e.getCause() instanceof GroupIdNotFoundException) {
                return false;
            }
            throw e;
        }
    }
}
