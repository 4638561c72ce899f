package dev.cacheledger.trust;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Change;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Evict;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Lease;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Sign;
import dev.cacheledger.event.Signature;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Words;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Collection;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * An event as a leaf of the tree: lines of {@code NAME=VALUE}, in a fixed order. It names a value by its digest, and never holds
 * its bytes. Any change to what is written here would fork every log.
 */
@Internal
public final class Leaf {
    private final StringBuilder text = new StringBuilder(512).append("cacheledger-leaf/1\n");

    private Leaf(long sequence) {
        line("sequence", sequence);
    }

    /** For a record that took no effect: a repeat, or one that could not be read. */
    public static byte[] ofSkipped(long sequence) {
        return new Leaf(sequence).line("type", "skipped").bytes();
    }

    /** {@code time} is when the event took effect. */
    public static byte[] of(long sequence, Instant time, Event event) {
        Change change = event.change();
        Author author = event.author();
        Leaf leaf = new Leaf(sequence)
                .line("type", change.type())
                .time("time", time)
                .line("event", event.eventId())
                .line("actor", author.actor())
                .line("run", author.run())
                .line("scope", author.scope())
                .pairs("label.", author.labels().values())
                .each("verified", author.labels().verified())
                .line("namespace", change.namespace())
                .line("id", change.id());
        return (switch (change.kind()) {
                    case INSERT -> leaf.insert((Insert) change);
                    case INVALIDATE -> leaf.invalidate((Invalidate) change);
                    case REVIEWED -> leaf.reviewed((Reviewed) change);
                    case REDIRECT ->
                        leaf.pairs("part.", ((Redirect) change).from().parts())
                                .pairs("to.", ((Redirect) change).to().parts());
                    case LEASE -> leaf.lease((Lease) change);
                    case EVICT ->
                        leaf.line("digest", ((Evict) change).digest()).time("writtenAt", ((Evict) change).writtenAt());
                    case SIGN ->
                        leaf.line("digest", ((Sign) change).digest())
                                .pairs("attr.", ((Sign) change).attributes())
                                .signature(((Sign) change).signature());
                })
                .bytes();
    }

    /** Whether a leaf has this line, or for null, no line of this name. */
    public static boolean says(byte[] leaf, String name, @Nullable Object value) {
        String text = new String(leaf, UTF_8);
        return value == null
                ? !text.contains("\n" + name + "=")
                : text.contains("\n" + name + "=" + escape(value) + "\n");
    }

    private Leaf insert(Insert insert) {
        Content content = insert.content();
        Terms terms = insert.terms();
        pairs("part.", insert.key().parts())
                .line("digest", content.digest())
                .line("size", content.size())
                .each("needs", content.needs())
                .pairs("metadata.", content.metadata())
                .pairs("attr.", terms.attributes())
                .line("mode", Words.of(terms.mode()))
                .line("verdict", Words.of(terms.verdict()))
                .duration("ttl", terms.aging().ttl())
                .time("createdAt", terms.aging().createdAt())
                .time("expiresAt", terms.aging().expiresAt())
                .line("expect", terms.expect())
                .line("lease", terms.lease());
        terms.signatures().forEach(this::signature);
        return this;
    }

    private Leaf invalidate(Invalidate invalidate) {
        Selector selector = invalidate.selector();
        return pairs("match.part.", selector.parts())
                .line("match.writer", selector.writer())
                .line("match.run", selector.run())
                .pairs("match.label.", selector.labels())
                .line("match.digest", selector.digest())
                .time("match.since", selector.since())
                .time("match.until", selector.until())
                .each(
                        "slice",
                        invalidate.slices().stream()
                                .map(slice -> slice.partition() + "/" + slice.partitions())
                                .toList())
                .line("all", invalidate.all())
                .line("purge", invalidate.purge())
                .line("reason", invalidate.reason());
    }

    private Leaf reviewed(Reviewed review) {
        return line("digest", review.digest()).line("revoke", review.revoke()).line("note", review.note());
    }

    private Leaf lease(Lease lease) {
        return pairs("part.", lease.key().parts())
                .pairs("attr.", lease.attributes())
                .line("action", Words.of(lease.action()))
                .duration("ttl", lease.ttl())
                .line("lease", lease.token());
    }

    private Leaf signature(Signature signature) {
        return line(
                        "signature",
                        Base64.getEncoder().encodeToString(signature.bytes().toArray()))
                .line("signature.statement", signature.statement())
                .time("signature.expiresAt", signature.expiresAt());
    }

    private Leaf time(String name, @Nullable Instant time) {
        return line(name, time == null ? null : time.toEpochMilli());
    }

    private Leaf duration(String name, @Nullable Duration duration) {
        return line(name, duration == null ? null : duration.toMillis());
    }

    /** The maps of an event are in the order of their names' bytes, and no name has an equals sign or a line break. */
    private Leaf pairs(String prefix, Map<String, String> pairs) {
        pairs.forEach((name, value) -> line(prefix + name, value));
        return this;
    }

    private Leaf each(String name, Collection<?> values) {
        values.forEach(value -> line(name, value));
        return this;
    }

    private Leaf line(String name, @Nullable Object value) {
        if (value != null) {
            text.append(name).append('=').append(escape(value)).append('\n');
        }
        return this;
    }

    private static String escape(Object value) {
        return value.toString().replace("\\", "\\\\").replace("\n", "\\n");
    }

    private byte[] bytes() {
        return text.toString().getBytes(UTF_8);
    }
}
