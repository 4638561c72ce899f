package dev.cacheledger.wire;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.avro.LeaseAction;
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
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Verdict;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import org.apache.avro.generic.GenericContainer;
import org.jspecify.annotations.Nullable;

/** Converts between events and the classes generated from their schema. Coming from Avro checks every limit. */
public final class EventAvro {
    private EventAvro() {}

    public static dev.cacheledger.avro.Event toAvro(Event event) {
        Author author = event.author();
        return new dev.cacheledger.avro.Event(
                event.eventId(),
                event.change().namespace().name(),
                author.actor(),
                author.run(),
                author.scope(),
                millis(event.importedTime()),
                toAvro(event.change()),
                author.labels().values(),
                List.copyOf(author.labels().verified()));
    }

    public static Event fromAvro(dev.cacheledger.avro.Event avro) {
        return new Event(
                avro.getEventId(),
                new Author(
                        avro.getActor(), avro.getRun(), avro.getScope(), labels(avro.getLabels(), avro.getVerified())),
                change(new Namespace(avro.getNamespace()), avro.getChange()),
                time(avro.getImportedTime()));
    }

    static Labels labels(@Nullable Map<String, String> values, @Nullable List<String> verified) {
        return values == null && verified == null
                ? Labels.NONE
                : new Labels(requireNonNullElse(values, Map.of()), Set.copyOf(requireNonNullElse(verified, List.of())));
    }

    private static Object toAvro(Change change) {
        return switch (change.kind()) {
            case INSERT -> insertToAvro((Insert) change);
            case INVALIDATE -> invalidateToAvro((Invalidate) change);
            case REVIEWED -> {
                Reviewed r = (Reviewed) change;
                yield new dev.cacheledger.avro.Reviewed(r.id().hex(), r.digest().toString(), r.revoke(), r.note());
            }
            case REDIRECT -> {
                Redirect r = (Redirect) change;
                yield new dev.cacheledger.avro.Redirect(r.from().parts(), r.to().parts());
            }
            case LEASE -> {
                Lease l = (Lease) change;
                LeaseAction action = LeaseAction.valueOf(l.action().name());
                yield new dev.cacheledger.avro.Lease(
                        l.key().parts(), l.attributes(), action, l.ttl().toMillis(), l.token());
            }
            case SIGN -> {
                Sign s = (Sign) change;
                yield new dev.cacheledger.avro.Sign(
                        s.id().hex(), s.digest().toString(), s.attributes(), signatureToAvro(s.signature()));
            }
            case EVICT -> {
                Evict e = (Evict) change;
                yield new dev.cacheledger.avro.Evict(
                        e.id().hex(), e.digest().toString(), e.writtenAt().toEpochMilli());
            }
        };
    }

    /** Each record in the schema's union is named after its kind. */
    private static Change change(Namespace namespace, Object avro) {
        String name = ((GenericContainer) avro).getSchema().getName();
        return switch (Change.Kind.valueOf(name.toUpperCase(Locale.ROOT))) {
            case INSERT -> insert(namespace, (dev.cacheledger.avro.Insert) avro);
            case INVALIDATE -> invalidate(namespace, (dev.cacheledger.avro.Invalidate) avro);
            case REVIEWED -> {
                var r = (dev.cacheledger.avro.Reviewed) avro;
                yield new Reviewed(namespace, new KeyId(r.getId()), digest(r.getDigest()), r.getRevoke(), r.getNote());
            }
            case REDIRECT -> {
                var r = (dev.cacheledger.avro.Redirect) avro;
                yield new Redirect(new Key(namespace, r.getFrom()), new Key(namespace, r.getTo()));
            }
            case LEASE -> {
                var l = (dev.cacheledger.avro.Lease) avro;
                Lease.Action action = Lease.Action.valueOf(l.getAction().name());
                Duration ttl = Duration.ofMillis(l.getTtlMillis());
                yield new Lease(new Key(namespace, l.getParts()), l.getAttributes(), action, ttl, l.getToken());
            }
            case SIGN -> {
                var s = (dev.cacheledger.avro.Sign) avro;
                Signature signature = signature(s.getSignature());
                yield new Sign(namespace, new KeyId(s.getId()), digest(s.getDigest()), s.getAttributes(), signature);
            }
            case EVICT -> {
                var e = (dev.cacheledger.avro.Evict) avro;
                Instant writtenAt = Instant.ofEpochMilli(e.getWrittenAt());
                yield new Evict(namespace, new KeyId(e.getId()), digest(e.getDigest()), writtenAt);
            }
        };
    }

    private static dev.cacheledger.avro.Insert insertToAvro(Insert insert) {
        Content content = insert.content();
        Terms terms = insert.terms();
        return new dev.cacheledger.avro.Insert(
                insert.key().parts(),
                content.digest().toString(),
                content.size(),
                map(content.inline(), EventAvro::buffer),
                content.needs().stream().map(Digest::toString).toList(),
                content.metadata(),
                terms.attributes(),
                dev.cacheledger.avro.Mode.valueOf(terms.mode().name()),
                dev.cacheledger.avro.Verdict.valueOf(terms.verdict().name()),
                map(terms.aging().ttl(), Duration::toMillis),
                millis(terms.aging().createdAt()),
                millis(terms.aging().expiresAt()),
                map(terms.expect(), Expect::toString),
                terms.lease(),
                terms.signatures().stream().map(EventAvro::signatureToAvro).toList());
    }

    private static Insert insert(Namespace namespace, dev.cacheledger.avro.Insert avro) {
        Content content = new Content(
                digest(avro.getDigest()),
                avro.getSize(),
                map(avro.getInline(), Bytes::of),
                avro.getNeeds().stream().map(EventAvro::digest).toList(),
                avro.getMetadata());
        if (content.inline() != null && !Digest.of(content.inline().toArray()).equals(content.digest())) {
            throw new BadInput("digest", "is not the SHA-256 of the inline value");
        }
        Terms terms = new Terms(
                avro.getAttributes(),
                Mode.valueOf(avro.getMode().name()),
                Verdict.valueOf(avro.getVerdict().name()),
                new Aging(
                        map(avro.getTtlMillis(), Duration::ofMillis),
                        time(avro.getCreatedAt()),
                        time(avro.getExpiresAt())),
                map(avro.getExpect(), Expect::parse),
                avro.getLease(),
                avro.getSignatures().stream().map(EventAvro::signature).toList());
        return new Insert(new Key(namespace, avro.getParts()), content, terms);
    }

    private static dev.cacheledger.avro.Invalidate invalidateToAvro(Invalidate invalidate) {
        Selector selector = invalidate.selector();
        return new dev.cacheledger.avro.Invalidate(
                map(selector.id(), KeyId::hex),
                selector.parts(),
                selector.writer(),
                selector.run(),
                map(selector.digest(), Digest::toString),
                millis(selector.since()),
                millis(selector.until()),
                invalidate.all(),
                invalidate.slices().stream()
                        .map(s -> new dev.cacheledger.avro.Slice(s.partition(), s.partitions()))
                        .toList(),
                invalidate.purge(),
                invalidate.reason(),
                selector.labels());
    }

    private static Invalidate invalidate(Namespace namespace, dev.cacheledger.avro.Invalidate avro) {
        Selector selector = new Selector(
                map(avro.getId(), KeyId::new),
                avro.getParts(),
                avro.getWriter(),
                avro.getRun(),
                map(avro.getDigest(), EventAvro::digest),
                time(avro.getSince()),
                time(avro.getUntil()),
                requireNonNullElse(avro.getLabels(), Map.of()));
        List<Invalidate.Slice> slices = avro.getSlices().stream()
                .map(s -> new Invalidate.Slice(s.getPartition(), s.getPartitions()))
                .toList();
        return new Invalidate(namespace, selector, avro.getAll(), avro.getPurge(), avro.getReason(), slices);
    }

    private static dev.cacheledger.avro.Signature signatureToAvro(Signature s) {
        return new dev.cacheledger.avro.Signature(s.statement(), millis(s.expiresAt()), buffer(s.bytes()));
    }

    private static Signature signature(dev.cacheledger.avro.Signature s) {
        return new Signature(s.getStatement(), time(s.getExpiresAt()), Bytes.of(s.getBytes()));
    }

    private static Digest digest(String text) {
        return Digest.parse("digest", text);
    }

    private static ByteBuffer buffer(Bytes bytes) {
        return ByteBuffer.wrap(bytes.toArray());
    }

    private static @Nullable Long millis(@Nullable Instant time) {
        return map(time, Instant::toEpochMilli);
    }

    private static @Nullable Instant time(@Nullable Long millis) {
        return map(millis, Instant::ofEpochMilli);
    }

    private static <A, B> @Nullable B map(@Nullable A value, Function<A, B> convert) {
        return value == null ? null : convert.apply(value);
    }
}
