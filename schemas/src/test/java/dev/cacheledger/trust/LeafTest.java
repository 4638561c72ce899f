package dev.cacheledger.trust;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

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
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LeafTest {
    private static final Instant TIME = Instant.parse("2026-01-02T03:04:05.006Z");

    /** One event of each type, with every field set. */
    @Test
    void theLeavesAreThoseOfTheGoldenFile() throws IOException {
        Namespace namespace = new Namespace("builds");
        Key key = new Key(namespace, Map.of("repo", "acme/app", "é", "two\nlines \\n"));
        Content content = Content.inline("the secret value".getBytes(UTF_8))
                .with(List.of(Digest.of(new byte[1])), Map.of("form", "json"));
        Digest digest = content.digest();
        Map<String, String> attributes = Map.of("os", "linux");
        Signature signature = new Signature("a statement", TIME, Bytes.of(new byte[] {1, 2, 3}));
        Author author = new Author(
                "ci", "7", "pr", new Labels(Map.of("ref", "main", "commit", "c0ffee"), Set.of("run", "ref")));
        List<Change> changes = List.of(
                new Insert(
                        key,
                        content,
                        new Terms(
                                attributes,
                                Mode.REPLACE,
                                Verdict.PASS,
                                new Aging(Duration.ofDays(1), TIME, TIME),
                                new Expect(digest),
                                3L,
                                List.of(signature))),
                Invalidate.purging(
                                namespace,
                                new Selector(
                                        key.id(), key.parts(), "bad", "6", digest, TIME, TIME, Map.of("runner", "r")),
                                "why")
                        .within(new Invalidate.Slice(1, 2)),
                new Reviewed(namespace, key.id(), digest, false, "fine"),
                new Redirect(key, Key.of(namespace, "to")),
                new Lease(key, attributes, Lease.Action.RENEW, Duration.ofSeconds(10), 3L),
                new Evict(namespace, key.id(), digest, TIME),
                new Sign(namespace, key.id(), digest, attributes, signature));
        assertThat(changes).map(Change::kind).containsExactly(Change.Kind.values());

        String leaves = Stream.concat(
                        changes.stream().map(change -> Leaf.of(12, TIME, new Event("e-1", author, change, null))),
                        Stream.of(Leaf.ofSkipped(13)))
                .map(leaf -> new String(leaf, UTF_8))
                .collect(Collectors.joining("\n"));
        Files.writeString(Path.of("target/leaves.txt"), leaves);
        assertThat(leaves)
                .doesNotContain("secret")
                .isEqualTo(Files.readString(Path.of("src/test/resources/golden/leaves-1.txt")));
    }
}
