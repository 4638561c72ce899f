package dev.cacheledger.it;

import dev.cacheledger.event.Aging;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Change;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Expect;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Verdict;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Events over a small world, so that they collide. Each carries its time, so that a seed decides everything. */
final class RandomEvents {
    private static final Instant START = Instant.parse("2026-01-01T00:00:00Z");

    final List<Key> keys;
    final List<Event> sent = new ArrayList<>();
    private final Random random;
    private final Namespace namespace;
    Instant now = START;

    RandomEvents(long seed, Namespace namespace) {
        this.random = new Random(seed);
        this.namespace = namespace;
        this.keys = IntStream.range(0, 9)
                .mapToObj(i -> new Key(namespace, Map.of("repo", "r" + i % 3, "commit", "c" + i / 3)))
                .toList();
    }

    /** One in eight is a repeat of an earlier one. */
    Event next() {
        now = now.plusSeconds(random.nextInt(3));
        Event event = !sent.isEmpty() && chance(8)
                ? pick(sent)
                : new Event(
                        "e" + sent.size(),
                        new Author("w" + random.nextInt(3), "run" + random.nextInt(3), null),
                        change(),
                        now);
        sent.add(event);
        return event;
    }

    Instant someTime() {
        return START.plusSeconds(
                random.nextInt((int) Duration.between(START, now).toSeconds() + 1));
    }

    Map<String, String> attributes() {
        return chance(3) ? Map.of("arch", "a" + random.nextInt(2)) : Map.of();
    }

    boolean chance(int oneIn) {
        return random.nextInt(oneIn) == 0;
    }

    /** The first two keys never get a claim, so that redirects among them can dangle and loop. */
    private Change change() {
        return switch (random.nextInt(12)) {
            case 0, 1 -> new Invalidate(namespace, selector(), true, false, null, List.of());
            case 2, 3 -> new Reviewed(namespace, pick(keys).id(), value().digest(), chance(4), null);
            case 4 -> new Redirect(pick(keys), pick(keys));
            case 5 -> new Redirect(pick(keys.subList(0, 3)), pick(keys.subList(0, 4)));
            default -> new Insert(pick(keys.subList(2, keys.size())), value(), terms());
        };
    }

    private Terms terms() {
        return Terms.DEFAULT
                .withAttributes(attributes())
                .withMode(chance(4) ? Mode.REPLACE : Mode.KEEP_FIRST)
                .withVerdict(chance(3) ? Verdict.INVESTIGATE : Verdict.PASS)
                .withAging(Aging.of(chance(2) ? Duration.ofSeconds(1 + random.nextInt(30)) : null))
                .withExpect(chance(8) ? new Expect(chance(2) ? null : value().digest()) : null);
    }

    private Selector selector() {
        Map<String, String> parts = new HashMap<>(pick(keys).parts());
        Stream.of("repo", "commit").filter(unused -> !chance(3)).forEach(parts::remove);
        Instant since = someTime();
        return new Selector(
                chance(4) ? pick(keys).id() : null,
                parts,
                chance(2) ? "w" + random.nextInt(3) : null,
                chance(3) ? "run" + random.nextInt(3) : null,
                chance(3) ? value().digest() : null,
                chance(3) ? since : null,
                chance(3) ? since.plusSeconds(random.nextInt(20)) : null);
    }

    private Content value() {
        return Content.inline(new byte[] {(byte) random.nextInt(3)});
    }

    private <T> T pick(List<T> items) {
        return items.get(random.nextInt(items.size()));
    }
}
