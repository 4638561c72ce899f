package dev.cacheledger.wire;

import dev.cacheledger.event.Aging;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Change;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Evict;
import dev.cacheledger.event.Expect;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Labels;
import dev.cacheledger.event.Lease;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Sign;
import dev.cacheledger.event.Signature;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Verdict;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** One event of each kind, with every field set. {@code golden/events-v1.hex} holds them as release 0.1 wrote them. */
final class GoldenEvents {
    private static final Namespace NS = new Namespace("builds");
    private static final Key KEY = new Key(NS, Map.of("repo", "acme/app", "commit", "é/ %"));
    private static final Instant TIME = Instant.parse("2026-05-01T10:10:00.123Z");
    private static final Digest DIGEST = Digest.of(new byte[] {1, 2, 3});
    private static final Map<String, String> ARM = Map.of("arch", "arm64");
    private static final Labels LABELS = new Labels(Map.of("runner", "r7", "commit", "c"), Set.of("run", "commit"));

    static final List<Event> ALL = List.of(
            new Event("e1", Author.of("ci"), new Insert(KEY, Content.blob(DIGEST, 3), Terms.DEFAULT), null),
            event(new Insert(
                    KEY,
                    Content.inline(new byte[] {1, 2, 3})
                            .with(List.of(Digest.Algorithm.MD5.of(new byte[0])), Map.of("tag", "t")),
                    new Terms(
                            ARM,
                            Mode.REPLACE,
                            Verdict.INVESTIGATE,
                            new Aging(Duration.ofDays(7), TIME, TIME.plusSeconds(1)),
                            new Expect(DIGEST),
                            7L,
                            List.of(new Signature("signed", TIME, Bytes.of(new byte[] {9})))))),
            event(new Invalidate(
                    NS,
                    new Selector(KEY.id(), Map.of("repo", "acme/app"), "w", "r", DIGEST, TIME, TIME.plusSeconds(1)),
                    true,
                    true,
                    "leak",
                    List.of(new Invalidate.Slice(1, 4)))),
            event(new Reviewed(NS, KEY.id(), DIGEST, true, "note")),
            event(new Redirect(KEY, Key.of(NS, "target"))),
            event(new Lease(KEY, ARM, Lease.Action.RENEW, Duration.ofSeconds(10), 3L)),
            event(new Evict(NS, KEY.id(), DIGEST, TIME)),
            event(new Sign(NS, KEY.id(), DIGEST, ARM, new Signature(null, TIME, Bytes.of(new byte[] {9})))));

    /** The two kinds that need version 2, as {@code golden/events-v2.hex} holds them. */
    static final List<Event> LABELLED = List.of(
            new Event("e3", new Author("ci", "run-1", null, LABELS), ALL.get(0).change(), null),
            event(Invalidate.of(NS, Selector.ANY.withLabels(LABELS.values()), null)));

    private GoldenEvents() {}

    private static Event event(Change change) {
        return new Event("e2", new Author("ci", "run-1", "pr"), change, TIME);
    }
}
