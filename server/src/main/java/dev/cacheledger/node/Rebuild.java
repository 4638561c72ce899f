package dev.cacheledger.node;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.query.Unavailable;
import dev.cacheledger.replay.LogLost;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.streams.Refold;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.BiConsumer;
import org.apache.kafka.common.KafkaException;

/** Drops everything that was derived from the log, and derives it again. */
public final class Rebuild {
    private Rebuild() {}

    /** {@code progress} is told how many records are done, and of how many. */
    public static Refold.Result run(NodeSettings settings, PrintStream warnings, BiConsumer<Long, Long> progress)
            throws IOException {
        if (settings.bootstrapServers() == null && !Files.isDirectory(DataFolder.kafkaIn(settings.data()))) {
            throw new BadInput("--data", settings.data() + " holds no ledger");
        }
        try (Cleanup cleanup = new Cleanup()) {
            DataFolder data = cleanup.add(new DataFolder(settings));
            Logging.start(data, warnings);
            KafkaConnection kafka = KafkaConnection.connect(settings, data, cleanup);

            LogSource source = kafka.source(
                    data, Shelves.of(settings, data, kafka, cleanup).snapshots());
            new Refold(source, kafka.events(), data.state()).check();
            if (kafka.broker() == null && kafka.setup().exists(kafka.topics().nodes())) {
                Membership.announceRebuild(kafka);
                // The announcement has given the log a new id.
                kafka = KafkaConnection.connect(settings, data, cleanup);
            }
            data.dropStateExcept(Set.of());
            return refold(new Refold(source, kafka.events(), data.state()), kafka.length(), progress);
        } catch (LogLost e) {
            throw new CannotStart("the state has been left as it is, because " + e.getMessage(), e);
        } catch (KafkaException | Unavailable e) {
            throw new CannotStart("cannot use Kafka: " + e.getMessage(), e);
        }
    }

    private static Refold.Result refold(Refold refold, long length, BiConsumer<Long, Long> progress) {
        CompletableFuture<Refold.Result> folding = CompletableFuture.supplyAsync(refold::run);
        while (!folding.isDone()) {
            progress.accept(refold.done(), length);
            Polling.pause();
        }
        try {
            return folding.join();
        } catch (CompletionException e) {
            throw new CannotStart(
                    "cannot fold the log: "
                            + requireNonNullElse(e.getCause(), e).getMessage(),
                    e);
        }
    }
}
