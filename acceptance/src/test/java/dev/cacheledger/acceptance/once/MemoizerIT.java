package dev.cacheledger.acceptance.once;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.cacheledger.acceptance.core.ExampleIT;
import dev.cacheledger.acceptance.fixture.Gateway;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Parallel;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.client.LeaseOptions;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.Turn;
import dev.cacheledger.event.Selector;
import dev.cacheledger.memo.AesGcm;
import dev.cacheledger.memo.CallReport;
import dev.cacheledger.memo.CallReport.Source;
import dev.cacheledger.memo.Memo;
import dev.cacheledger.memo.MemoListener;
import dev.cacheledger.memo.MemoListener.Trouble;
import dev.cacheledger.memo.MemoOptions;
import dev.cacheledger.memo.Memoizer;
import dev.cacheledger.memo.MicrometerListener;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Outcome;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MemoizerIT extends NodeTest {
    private final List<CallReport> reports = new CopyOnWriteArrayList<>();
    private final List<Trouble> troubles = new CopyOnWriteArrayList<>();
    private final AtomicInteger computed = new AtomicInteger();
    private final MemoOptions options = MemoOptions.DEFAULT.withListener(new MemoListener() {
        @Override
        public void called(CallReport report) {
            reports.add(report);
        }

        @Override
        public void troubled(String function, Trouble trouble, Exception cause) {
            troubles.add(trouble);
        }
    });
    private final Memoizer memoizer = Memoizer.of(client, options);
    private final Memo<String> memo = memoizer.function("f", "1", String.class);
    private final Key key = memo.key(List.of("a"));

    @AfterEach
    void close() {
        memoizer.close();
    }

    @Test
    void theDocumentedExampleRuns() throws IOException {
        LedgerClient ledger = client;
        // begin
        record Scan(String repo, int findings) {}

        MemoOptions defaults = MemoOptions.DEFAULT.withPrefix("audit");
        try (Memoizer shared = Memoizer.of(ledger, defaults)) {
            BiFunction<String, String, Scan> scan = shared.function("scan", "1", Scan.class)
                    .with(inherited -> inherited.withTtl(Duration.ofHours(1)))
                    .wrap2((repo, commit) -> new Scan(repo, countFindings(repo, commit)));

            Scan first = scan.apply("acme/app", "9fceb02"); // computed
            Scan again = scan.apply("acme/app", "9fceb02"); // a hit, in any process
            // end
            assertThat(again).isEqualTo(first);
        }
        assertThat(computed).hasValue(1);
        EntryView entry = client.list(Selector.ANY).findFirst().orElseThrow();
        assertThat(entry.parts()).containsEntry("prefix", "audit");
        assertThat(Duration.between(entry.winner().createdAt(), entry.winner().expiresAt()))
                .hasHours(1);
        ExampleIT.assertDocumented(MemoizerIT.class, "docs/compute-once.md");
    }

    @Test
    void aCallIsComputedOnceAndTimed() {
        Function<String, String> f = memo.wrap(this::count);
        assertThat(List.of(f.apply("a"), f.apply("a"), f.apply("b"))).containsExactly("a1", "a1", "b2");
        assertThat(sources()).containsExactly(Source.COMPUTED, Source.HIT, Source.COMPUTED);
        CallReport miss = reports.get(0);
        assertThat(List.of(
                        miss.lookup(),
                        miss.waiting(),
                        miss.compute(),
                        reports.get(1).decode()))
                .doesNotContain(Duration.ZERO);
        assertThat(memoizer.function("f", "2", String.class).key(List.of("a"))).isNotEqualTo(key);
    }

    @Test
    void threadsShareOneComputationAndOneLease() throws Exception {
        Set<Thread> callers = ConcurrentHashMap.newKeySet();
        Function<String, String> f = memo.wrap(a -> {
            await().until(() -> callers.stream()
                            .filter(thread -> thread.getState() == Thread.State.WAITING)
                            .count()
                    == 9);
            return count(a);
        });
        assertThat(Parallel.run(10, i -> callers.add(Thread.currentThread()) ? f.apply("a") : ""))
                .containsOnly("a1");
        assertThat(sources()).containsOnlyOnce(Source.COMPUTED).containsOnly(Source.COMPUTED, Source.SHARED);
        assertThat(client.history(key).filter(event -> event.type().equals("lease")))
                .hasSize(1);
    }

    @Test
    void anExceptionIsNotCachedAndFreesTheLease() {
        RuntimeException failure = new IllegalStateException("no");
        assertThatThrownBy(() -> memo.call(List.of("a"), () -> {
                    throw failure;
                }))
                .isSameAs(failure);
        try (Turn turn = client.lease(key, LeaseOptions.DEFAULT)) {
            assertThat(turn.outcome()).isEqualTo(Outcome.GRANTED);
        }
        assertThat(reports).singleElement().matches(CallReport::threw);
    }

    @Test
    void theResultReturnsBeforeItIsSavedAndCloseDrains() throws IOException {
        CountDownLatch returned = new CountDownLatch(1);
        try (Gateway gateway = new Gateway(node.url());
                Memoizer slow = Memoizer.of(gateway.client(ns, "w"), options)) {
            gateway.rule = method -> method.equals("PUT") && !returned.await(1, TimeUnit.MINUTES) ? 500 : Gateway.PASS;
            assertThat(f(slow).apply("a")).isEqualTo("a1");
            assertThat(read(key)).isEqualTo("absent");
            returned.countDown();
        }
        assertThat(read(key)).isEqualTo("\"a1\"");
    }

    @Test
    void whenTheWaitIsOverItComputesAndDoesNotSave() {
        try (Turn turn = as("other").lease(key, LeaseOptions.DEFAULT)) {
            assertThat(turn.outcome()).isEqualTo(Outcome.GRANTED);
            Memo<String> hasty = memo.with(o -> o.withLongestWait(Duration.ofMillis(50)));
            assertThat(hasty.wrap(this::count).apply("a")).isEqualTo("a1");
            memoizer.close();
        }
        assertThat(sources()).containsExactly(Source.WAIT_OVER);
        assertThat(read(key)).isEqualTo("absent");
    }

    @Test
    void aSilentLedgerDelaysOneCallAndIsUsedAgainOnceItAnswers() throws IOException {
        CountDownLatch back = new CountDownLatch(1);
        try (Gateway gateway = new Gateway(node.url());
                Memoizer cut = Memoizer.of(gateway.client(ns, "w"), options.withTimeout(Duration.ofSeconds(1)))) {
            gateway.rule = method -> back.await(1, TimeUnit.MINUTES) ? Gateway.PASS : 500;
            assertThat(Collections.nCopies(100, "a").stream().map(f(cut))).doesNotHaveDuplicates();
            assertThat(sources()).hasSize(100).containsOnly(Source.UNREACHABLE);
            assertThat(troubles).containsExactly(Trouble.UNREACHABLE);
            assertThat(gateway.requests).doesNotContain("POST leases").containsOnlyOnce("GET value");
            back.countDown();
            await().until(() -> f(cut).apply("a") != null && sources().contains(Source.HIT));
        }
    }

    @Test
    void aReadOnlyClientGetsHitsAndComputesMisses() throws IOException {
        client.put(key, utf8("\"cached\""));
        try (Gateway gateway = new Gateway(node.url());
                Memoizer reader = Memoizer.of(gateway.client(ns, "w"), options)) {
            gateway.rule = method -> method.equals("GET") ? Gateway.PASS : 403;
            assertThat(Stream.of("b", "a").map(f(reader))).containsExactly("b1", "cached");
        }
        assertThat(sources()).containsExactly(Source.REFUSED, Source.HIT);
    }

    @Test
    void aValueThatDoesNotDecodeIsReplaced() {
        client.put(key, utf8("{garbage"));
        assertThat(Stream.of("a", "a").map(f(memoizer))).containsExactly("a1", "a1");
        assertThat(read(key)).isEqualTo("\"a1\"");
        assertThat(troubles).containsOnly(Trouble.UNREADABLE);
    }

    @Test
    void workBegunBeforeAnInvalidationIsFenced() {
        memo.call(List.of("a"), () -> {
            cli.run("invalidate", "--part", "function=f", "--reason", "bad", "--yes")
                    .ok();
            return "late";
        });
        memoizer.close();
        assertThat(troubles).containsExactly(Trouble.FENCED);
        assertThat(client.get(key)).isEmpty();
    }

    @Test
    void theServerSeesNoPlaintextAndAnotherSecretIsAMiss() {
        Memo<String> first = memo.with(o -> o.withEncryption(AesGcm.of("k", Scratch.bytes(1, 32))));
        Memo<String> second = memo.with(o -> o.withEncryption(AesGcm.of("k", Scratch.bytes(2, 32))));
        assertThat(Stream.of(first, first, second, second)
                        .map(m -> m.wrap(this::count).apply("password")))
                .containsExactly("password1", "password1", "password2", "password2");
        Key sealed = first.key(List.of("password"));
        assertThat(read(sealed) + sealed).startsWith("\1\1k").doesNotContain("password");
    }

    @Test
    void aHitNearItsExpiryIsRefreshedInTheBackground() {
        client.put(key, utf8("\"old\""), PutOptions.DEFAULT.withTtl(Duration.ofMinutes(1)));
        Function<String, String> f =
                memo.with(o -> o.withRefreshAhead(Duration.ofMinutes(2))).wrap(this::count);
        assertThat(f.apply("a")).isEqualTo("old");
        await().until(() -> f.apply("a").equals("a1"));
        memoizer.close();
        assertThat(sources()).containsOnlyOnce(Source.REFRESHED).doesNotContain(Source.COMPUTED);
    }

    @Test
    void aBulkCallLooksUpOnceAndComputesOnlyTheMisses() throws IOException {
        String large = "x".repeat(100_000);
        client.put(key, utf8("\"cached\""));
        client.put(memo.key(List.of("large")), utf8('"' + large + '"'));
        client.put(memo.key(List.of("bad")), utf8("{"));
        List<List<String>> asked = new ArrayList<>();
        try (Gateway gateway = new Gateway(node.url());
                Memoizer counted = Memoizer.of(gateway.client(ns, "w"), options)) {
            Function<Collection<String>, Map<String, String>> bulk = counted.function("f", "1", String.class)
                    .wrapBulk(misses -> {
                        asked.add(misses);
                        return Map.of("b", "B", "bad", "good");
                    });
            assertThat(bulk.apply(List.of("b", "a", "b", "large", "bad", "none")))
                    .containsExactly(
                            Map.entry("b", "B"),
                            Map.entry("a", "cached"),
                            Map.entry("large", large),
                            Map.entry("bad", "good"));
            assertThat(gateway.requests).containsOnlyOnce("POST lookups");
        }
        assertThat(asked).containsExactly(List.of("b", "bad", "none"));
        assertThat(Stream.of("b", "bad", "none").map(f(memoizer))).containsExactly("B", "good", "none1");
        assertThat(sources()).doesNotContain(Source.WAIT_OVER);
    }

    @Test
    void overlappingBulkCallsComputeEachKeyOnce() throws Exception {
        List<String> arguments =
                IntStream.range(0, 100).mapToObj(String::valueOf).toList();
        Function<Collection<String>, Map<String, String>> bulk =
                memo.wrapBulk(misses -> misses.stream().collect(Collectors.toMap(a -> a, this::count)));
        assertThat(Set.copyOf(Parallel.run(3, i -> bulk.apply(arguments)))).hasSize(1);
        assertThat(computed).hasValue(100);
    }

    @Test
    void micrometerCountsAndTimesCalls() {
        MeterRegistry registry = new SimpleMeterRegistry();
        Function<String, String> f =
                memo.with(o -> o.withListener(new MicrometerListener(registry))).wrap(this::count);
        assertThat(Stream.of("a", "a", "a").map(f)).containsOnly("a1");
        assertThat(registry.get("cacheledger.memo.calls")
                        .tag("result", "hit")
                        .counter()
                        .count())
                .isEqualTo(2);
        assertThat(registry.get("cacheledger.memo.time")
                        .tag("phase", "compute")
                        .timer()
                        .count())
                .isEqualTo(1);
    }

    private Function<String, String> f(Memoizer with) {
        return with.function("f", "1", String.class).wrap(this::count);
    }

    private String count(String argument) {
        return argument + computed.incrementAndGet();
    }

    private int countFindings(String repo, String commit) {
        return count(repo + commit).length();
    }

    private List<Source> sources() {
        return reports.stream().map(CallReport::source).toList();
    }
}
