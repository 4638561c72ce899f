package dev.cacheledger.runs;

import static dev.cacheledger.ledger.LocalLedger.NS;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.access.Caller;
import dev.cacheledger.access.Permit;
import dev.cacheledger.access.Role;
import dev.cacheledger.api.Cascade;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Labels;
import dev.cacheledger.event.Selector;
import dev.cacheledger.files.Folders;
import dev.cacheledger.ledger.LocalLedger;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Mode;
import dev.cacheledger.query.ScanEntries;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.tools.ToolCache;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.lifecycle.BeforeTry;

/**
 * Runs read and write at random, on the real fold and trail. The model passes poison along as it happens, where the cascade
 * has to find that out afterwards.
 */
class CascadeModelTest {
    private static final Selector BAD = Selector.ANY.withLabels(Map.of("runner", "bad"));
    private static final int KEYS = 12;
    private static final int RUNS = 14;

    /** Every value is written once, so its text names its claim. */
    private record Value(String run, boolean bad, boolean poisoned) {}

    private final Map<String, Value> values = new HashMap<>();
    private final Set<String> poisonedRuns = new HashSet<>();
    /** For each run, the runs whose poison it was served. The bad runner itself is "". */
    private final Map<String, Set<String>> poisoners = new HashMap<>();

    private boolean readWithoutRun;
    private boolean wroteWithoutRun;

    @Property(seed = "17", tries = 25)
    void exactlyWhatFollowedPoisonIsWithdrawn(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        Path folder = Files.createTempDirectory("cascade");
        try (LocalLedger local = new LocalLedger(folder)) {
            ToolCache cache = new ToolCache(local.ledger, "make", Mode.REPLACE);
            for (int i = 0; i < 70; i++) {
                step(local, cache, random);
            }
            assertThat(entries(local, BAD))
                    .isEqualTo(entries(local, Selector.ANY).stream()
                            .filter(entry -> entry.claims().stream()
                                    .anyMatch(claim -> claim.stamp()
                                            .author()
                                            .labels()
                                            .values()
                                            .containsValue("bad")))
                            .toList());
            Cascades cascades = new Cascades(local.ledger, local.audit, Duration.ZERO);
            Caller admin = LocalLedger.caller("admin", Role.ADMIN);
            Invalidate invalidate = Invalidate.of(NS, BAD, "a bad disk");

            Cascade preview = local.await(() -> cascades.preview(admin, invalidate));
            assertThat(withdrawn(local)).isEmpty();
            Map<String, Integer> nearest = nearest();
            assertThat(preview.runs()).hasSameSizeAs(poisonedRuns).allSatisfy(run -> {
                assertThat(run.generation()).isGreaterThanOrEqualTo(nearest.get(run.run()));
                assertThat(run.generation() == 1).isEqualTo(nearest.get(run.run()) == 1);
            });
            assertThat(preview.untraceable())
                    .extracting(Cascade.Untraceable::kind)
                    .isEqualTo(Collections.nCopies((readWithoutRun ? 1 : 0) + (wroteWithoutRun ? 1 : 0), "no-run"));

            Set<Digest> poisoned = values.entrySet().stream()
                    .filter(value -> value.getValue().poisoned)
                    .map(value -> Digest.of(value.getKey().getBytes(UTF_8)))
                    .collect(Collectors.toSet());
            for (int repeat = 0; repeat < 2; repeat++) {
                Cascade done = local.await(() -> cascades.withdraw(admin, Event.of(admin.author(), invalidate)));
                assertThat(done.runs()).extracting(Cascade.Run::run).containsExactlyInAnyOrderElementsOf(poisonedRuns);
                assertThat(withdrawn(local)).isEqualTo(poisoned);
            }
        } finally {
            Folders.delete(folder);
        }
    }

    @BeforeTry
    void forget() {
        values.clear();
        poisonedRuns.clear();
        poisoners.clear();
        readWithoutRun = false;
        wroteWithoutRun = false;
    }

    private void step(LocalLedger local, ToolCache cache, Random random) {
        String run = random.nextInt(15) == 0 ? null : "run" + random.nextInt(RUNS);
        boolean bad = random.nextInt(10) == 0;
        Author author = new Author("fleet", run, null, Labels.of(Map.of("runner", bad ? "bad" : "good")));
        Permit.Write permit = new Permit.Write(LocalLedger.caller(author, Role.WRITE), NS, null);
        Map<String, String> key = Map.of("key", "k" + random.nextInt(KEYS));
        if (random.nextInt(5) < 2) {
            String text = "v" + values.size();
            local.await(() -> cache.put(permit, key, local.body(text)));
            wroteWithoutRun |= run == null && !bad && !poisonedRuns.isEmpty();
            values.put(text, new Value(run, bad, bad || poisonedRuns.contains(run)));
        } else {
            Value served = values.get(local.read(() -> cache.get(permit, key, ValueFilter.ANY)));
            if (served != null && served.poisoned) {
                readWithoutRun |= run == null;
                if (run != null) {
                    poisonedRuns.add(run);
                    poisoners.computeIfAbsent(run, unused -> new HashSet<>()).add(served.bad ? "" : served.run);
                }
            }
        }
        if (random.nextInt(10) == 0) {
            local.await(local.audit.flushTrail());
        }
        // Two steps in one millisecond would have no order.
        for (long now = System.currentTimeMillis(); System.currentTimeMillis() == now; ) {
            Thread.onSpinWait();
        }
    }

    /** The fewest steps by which poison could have come to each run. */
    private Map<String, Integer> nearest() {
        Map<String, Integer> steps = new HashMap<>(Map.of("", 0));
        for (int round = 0; round < RUNS; round++) {
            poisoners.forEach((run, from) -> from.stream()
                    .filter(steps::containsKey)
                    .forEach(one -> steps.merge(run, steps.get(one) + 1, Math::min)));
        }
        steps.remove("");
        return steps;
    }

    private static List<Entry> entries(LocalLedger local, Selector selector) {
        return local.await(() -> local.ledger.catalog().scan(new ScanEntries(NS, selector, null, null, KEYS + 1)))
                .entries();
    }

    private static Set<Digest> withdrawn(LocalLedger local) {
        return entries(local, Selector.ANY).stream()
                .flatMap(entry -> entry.claims().stream())
                .filter(claim -> !claim.stands())
                .map(Claim::digest)
                .collect(Collectors.toSet());
    }
}
