package dev.cacheledger.acceptance.faults;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.acceptance.fixture.Endpoint;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.api.EventView;
import dev.cacheledger.api.Events;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.Download;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LeaseOptions;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.producer.LedgerProducer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Clients that insert, invalidate, review, lease and read through any node, and record what they are told. */
final class Workload implements AutoCloseable {
    static final Namespace NS = new Namespace("faults");

    private static final int CLIENTS = 4;
    private static final int MAX_STEPS = 200_000;
    /** Keeps the clients from taking the processors that the servers need. */
    private static final Duration PACE = Duration.ofMillis(150);

    final History history = new History();
    private final Fleet fleet;
    private final AtomicInteger serial = new AtomicInteger();
    private final Queue<String> sweeps = new ConcurrentLinkedQueue<>();
    private final ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
    private final List<CompletableFuture<?>> running = new ArrayList<>();
    private volatile boolean stopping;

    Workload(Fleet fleet, long seed) {
        this.fleet = fleet;
        for (int i = 0; i < CLIENTS; i++) {
            Random random = new Random(seed * CLIENTS + i);
            running.add(CompletableFuture.runAsync(
                    () -> {
                        for (int step = 0; step < MAX_STEPS && !stopping; step++) {
                            step(random);
                            LockSupport.parkNanos(PACE.toNanos());
                        }
                    },
                    clients));
        }
    }

    /** Writes a claim of a new run on each partition. Returns the run, if all of them were acknowledged. */
    Optional<String> mark(Random random) {
        String run = "sweep" + serial.incrementAndGet();
        boolean marked =
                markers(run).stream().allMatch(key -> put(random.nextInt(Fleet.NODES), key, run, null) != null);
        return Optional.of(run).filter(unused -> marked && sweeps.add(run));
    }

    /** Withdraws a run's markers as an application would, which no node has to hear of first. */
    void withdrawThroughKafka(String servers, String run) {
        try (LedgerProducer producer =
                LedgerProducer.to(servers, Author.of("direct")).connect()) {
            for (String key : markers(run)) {
                long start = System.nanoTime();
                producer.invalidate(NS, Selector.ANY.withId(Key.of(NS, key).id()), null)
                        .join();
                history.invalidations.add(new History.Withdrawn(key, null, start, System.nanoTime()));
            }
        }
    }

    /** Reads each of a run's markers through each node, all at once. */
    void readEverywhere(String run) {
        markers(run).stream()
                .flatMap(key -> IntStream.range(0, Fleet.NODES)
                        .mapToObj(node ->
                                CompletableFuture.runAsync(() -> read(node, key), task -> new Thread(task).start())))
                .toList()
                .forEach(CompletableFuture::join);
    }

    /**
     * Stops the clients, reads every key through each node, and adds what the ledger itself has recorded. Since it has
     * forgotten most of that, its archive is replayed into another.
     */
    History finish() {
        close();
        running.forEach(CompletableFuture::join);
        List<String> keys =
                history.puts.stream().map(History.Put::key).distinct().toList();
        keys.forEach(key -> IntStream.range(0, Fleet.NODES).forEach(node -> read(node, key)));
        LedgerClient patient =
                LedgerClient.to(fleet.url(1)).namespace(NS.name()).attempts(20).build();
        history.verifyDifferences =
                new AuditClient(patient).verify(unused -> {}).differences();
        String export = Scratch.folder("export").resolve("all.tar").toString();
        Endpoint node = () -> fleet.url(1);
        node.cli(NS.name())
                .run(fleet.forgets() ? new String[] {"export", export, "--archive"} : new String[] {"export", export})
                .ok();
        try (TestNode replayed = new TestNode("").start()) {
            replayed.cli(NS.name()).run("import", export).ok();
            LedgerClient whole = replayed.client(NS.name(), "checker");
            sweeps.forEach(run -> history.selectors.add(new History.Swept(
                    run,
                    markers(run).stream()
                            .map(key -> whole.get(whole.key(key)).isEmpty())
                            .toList())));
        }
        Map<Digest, String> values = history.puts.stream()
                .collect(Collectors.toMap(put -> Digest.of(bytes(put.value())), History.Put::value));
        // Whatever has left the log by the time that is read is in the archive afterwards.
        AuditClient audit = new AuditClient(patient);
        Stream.concat(
                        all(next -> audit.events(Selector.ANY, next)).stream(),
                        fleet.forgets()
                                ? all(next -> audit.archivedEvents(Selector.ANY, next)).stream()
                                : Stream.empty())
                .filter(event -> event.type().equals("insert") && values.containsKey(event.digest()))
                .forEach(event -> history.recorded.put(values.get(event.digest()), event.outcome()));
        return history;
    }

    private static List<EventView> all(Function<String, Events> pages) {
        List<EventView> events = new ArrayList<>();
        String next = null;
        do {
            Events page = pages.apply(next);
            events.addAll(page.events());
            next = page.next();
        } while (next != null);
        return events;
    }

    @Override
    public void close() {
        stopping = true;
        clients.shutdown();
    }

    private void step(Random random) {
        int node = random.nextInt(Fleet.NODES);
        // The keys drift, so that there are always new ones to race for.
        int number = serial.get() / 40 + random.nextInt(3);
        String run = "run" + serial.get() / 10;
        String key = List.of("once", "churn", "leased").get(random.nextInt(3)) + number;
        boolean churn = key.startsWith("churn");
        switch (random.nextInt(12)) {
            case 0 -> invalidate(node, "churn" + number, null);
            case 1 -> invalidate(node, null, run);
            case 2 -> attempt(() -> client(node, null).review(Key.of(NS, "churn" + number), null, null));
            case 3 -> overtakeALease(random, "leased" + number);
            case 4 -> mark(random).ifPresent(sweep -> invalidate(node, null, sweep));
            default -> put(node, key, churn ? run : "kept", null);
        }
        read(random.nextInt(Fleet.NODES), key);
        read(random.nextInt(Fleet.NODES), "churn" + number);
    }

    /** One holder lets its lease lapse, another takes it, and both insert. */
    private void overtakeALease(Random random, String key) {
        invalidate(random.nextInt(Fleet.NODES), key, null);
        List<Long> tokens = new ArrayList<>();
        for (int holder = 0; holder < 2; holder++) {
            int node = random.nextInt(Fleet.NODES);
            attempt(() -> client(node, null)
                            .lease(
                                    Key.of(NS, key),
                                    LeaseOptions.DEFAULT
                                            .withTtl(Duration.ofMillis(100))
                                            .withWait(Duration.ofSeconds(1))))
                    .ifPresent(turn -> {
                        turn.fulfilled();
                        Optional.ofNullable(turn.token()).ifPresent(tokens::add);
                    });
        }
        tokens.forEach(token -> put(random.nextInt(Fleet.NODES), key, "kept", token));
    }

    private Outcome put(int node, String key, String run, Long lease) {
        String value = "v" + serial.incrementAndGet();
        long start = System.nanoTime();
        Outcome outcome = attempt(() -> client(node, run)
                        .put(Key.of(NS, key), bytes(value), PutOptions.DEFAULT.withLease(lease))
                        .outcome())
                .orElse(null);
        history.puts.add(
                new History.Put(key, value, run, outcome, start, outcome == null ? History.NEVER : System.nanoTime()));
        return outcome;
    }

    /** Returns whether it was acknowledged. */
    boolean invalidate(int node, String key, String run) {
        long start = System.nanoTime();
        Invalidation invalidation =
                key != null ? Invalidation.of(Key.of(NS, key)) : Invalidation.of(Selector.ANY.withRun(run));
        boolean acknowledged =
                attempt(() -> client(node, null).invalidate(invalidation)).isPresent();
        history.invalidations.add(
                new History.Withdrawn(key, run, start, acknowledged ? System.nanoTime() : History.NEVER));
        return acknowledged;
    }

    private void read(int node, String key) {
        long start = System.nanoTime();
        attempt(() -> {
                    try (Download download = client(node, null).download(Key.of(NS, key), ReadOptions.DEFAULT)) {
                        return new History.Got(
                                node,
                                key,
                                download.served() ? new String(download.bytes(), UTF_8).strip() : null,
                                download.reason(),
                                start,
                                System.nanoTime());
                    }
                })
                .ifPresent(history.reads::add);
    }

    private LedgerClient client(int node, String run) {
        return LedgerClient.to(fleet.url(node))
                .namespace(NS.name())
                .run(run)
                .attempts(2)
                .timeout(Duration.ofSeconds(3))
                .build();
    }

    /** Every tenth value is a blob. */
    private static byte[] bytes(String value) {
        return (value + " ".repeat(value.endsWith("0") ? 5000 : 0)).getBytes(UTF_8);
    }

    /** One key on each partition. */
    static List<String> markers(String prefix) {
        return IntStream.range(0, Fleet.PARTITIONS)
                .mapToObj(partition -> Stream.iterate(0, i -> i + 1)
                        .map(i -> prefix + "/" + i)
                        .filter(key -> Key.of(NS, key).id().partition(Fleet.PARTITIONS) == partition)
                        .findFirst()
                        .orElseThrow())
                .toList();
    }

    /** Empty if there was no answer. A refusal of the request itself is a bug, and is thrown. */
    static <T> Optional<T> attempt(Supplier<T> call) {
        try {
            return Optional.of(call.get());
        } catch (LedgerException e) {
            if (e.status() != 0 && e.status() < 500) {
                throw e;
            }
            return Optional.empty();
        }
    }
}
