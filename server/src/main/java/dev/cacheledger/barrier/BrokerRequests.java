package dev.cacheledger.barrier;

import java.util.ArrayDeque;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.Executor;
import java.util.stream.Stream;
import org.apache.kafka.clients.ApiVersions;
import org.apache.kafka.clients.ClientUtils;
import org.apache.kafka.clients.DefaultHostResolver;
import org.apache.kafka.clients.KafkaClient;
import org.apache.kafka.clients.ManualMetadataUpdater;
import org.apache.kafka.clients.admin.AdminClientConfig;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.requests.AbstractRequest;
import org.apache.kafka.common.requests.AbstractResponse;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.internals.LogContext;
import org.apache.kafka.server.util.InterBrokerSendThread;
import org.apache.kafka.server.util.RequestAndCompletionHandler;

/** Sends a request to one chosen broker, which Kafka's own clients never do. Answers arrive on its one thread. */
public final class BrokerRequests extends InterBrokerSendThread implements Executor, AutoCloseable {
    private static final int TIMEOUT_MILLIS = 1000;
    private static final int MAX_IN_FLIGHT = 1000;

    private final Queue<RequestAndCompletionHandler> queued = new ArrayDeque<>();

    private final Queue<Runnable> tasks = new ConcurrentLinkedQueue<>();

    private BrokerRequests(KafkaClient client) {
        super("cacheledger-barrier", client, TIMEOUT_MILLIS, Time.SYSTEM, false);
    }

    public static BrokerRequests start(Map<String, Object> kafka) {
        Map<String, Object> config = new HashMap<>(kafka);
        config.put("metadata.recovery.strategy", "none");
        config.put("bootstrap.resolve.timeout.ms", 0);
        BrokerRequests requests = new BrokerRequests(ClientUtils.createNetworkClient(
                new AdminClientConfig(config),
                List.of(),
                "cacheledger-barrier",
                new Metrics(),
                "barrier",
                new LogContext(),
                new ApiVersions(),
                Time.SYSTEM,
                MAX_IN_FLIGHT,
                TIMEOUT_MILLIS,
                null,
                new ManualMetadataUpdater(),
                new DefaultHostResolver(),
                null,
                null));
        requests.start();
        return requests;
    }

    /** Runs a task on the thread that answers arrive on, so that none arrives while it runs. */
    @Override
    public void execute(Runnable task) {
        tasks.add(task);
        wakeup();
    }

    /** Gives nothing if the broker did not answer in time. Call it on this thread. */
    CompletableFuture<Optional<AbstractResponse>> send(Node broker, AbstractRequest.Builder<?> request) {
        CompletableFuture<Optional<AbstractResponse>> answer = new CompletableFuture<>();
        queued.add(new RequestAndCompletionHandler(
                Time.SYSTEM.milliseconds(),
                broker,
                request,
                response -> answer.complete(Optional.ofNullable(response.responseBody()))));
        return answer;
    }

    @Override
    public Collection<RequestAndCompletionHandler> generateRequests() {
        Stream.generate(tasks::poll).takeWhile(Objects::nonNull).forEach(Runnable::run);
        return Stream.generate(queued::poll).takeWhile(Objects::nonNull).toList();
    }

    /** With no limit, a request that expires while its connection is being made would be noticed late. */
    @Override
    public void doWork() {
        pollOnce(hasUnsentRequests() ? TIMEOUT_MILLIS / 10 : TIMEOUT_MILLIS);
    }

    @Override
    public void close() throws InterruptedException {
        shutdown();
    }
}
