package dev.cacheledger.wire;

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
import java.util.function.Function;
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
                toAvro(event.change()));
    }

    public static Event fromAvro(dev.cacheledger.avro.Event avro) {
        return new Event(
                avro.getEventId(),
                new Author(avro.getActor(), avro.getRun(), avro.getScope()),
                change(new Namespace(avro.getNamespace()), avro.getChange()),
                time(avro.getImportedTime()));
    }

    private static Object toAvro(Change change) {
        if (change instanceof Insert insert) {
            return insertToAvro(insert);
        } else if (change instanceof Invalidate invalidate) {
            return invalidateToAvro(invalidate);
        } else if (change instanceof Reviewed r) {
            return new dev.cacheledger.avro.Reviewed(r.id().hex(), r.digest().toString(), r.revoke(), r.note());
        } else if (change instanceof Redirect r) {
            return new dev.cacheledger.avro.Redirect(r.from().parts(), r.to().parts());
        } else if (change instanceof Lease l) {
            return new dev.cacheledger.avro.Lease(
                    l.key().parts(),
                    l.attributes(),
                    LeaseAction.valueOf(l.action().name()),
                    l.ttl().toMillis(),
                    l.token());
        } else if (change instanceof Sign s) {
            return new dev.cacheledger.avro.Sign(
                    s.id().hex(), s.digest().toString(), s.attributes(), signatureToAvro(s.signature()));
        }
        Evict e = (Evict) change;
        return new dev.cacheledger.avro.Evict(
                e.id().hex(), e.digest().toString(), e.writtenAt().toEpochMilli());
    }

    private static Change change(Namespace namespace, Object avro) {
        if (avro instanceof dev.cacheledger.avro.Insert insert) {
            return insert(namespace, insert);
        } else if (avro instanceof dev.cacheledger.avro.Invalidate invalidate) {
            return invalidate(namespace, invalidate);
        } else if (avro instanceof dev.cacheledger.avro.Reviewed r) {
            return new Reviewed(namespace, new KeyId(r.getId()), digest(r.getDigest()), r.getRevoke(), r.getNote());
        } else if (avro instanceof dev.cacheledger.avro.Redirect r) {
            return new Redirect(new Key(namespace, r.getFrom()), new Key(namespace, r.getTo()));
        } else if (avro instanceof dev.cacheledger.avro.Lease l) {
            return new Lease(
                    new Key(namespace, l.getParts()),
                    l.getAttributes(),
                    Lease.Action.valueOf(l.getAction().name()),
                    Duration.ofMillis(l.getTtlMillis()),
                    l.getToken());
        } else if (avro instanceof dev.cacheledger.avro.Sign s) {
            return new Sign(
                    namespace,
                    new KeyId(s.getId()),
                    digest(s.getDigest()),
                    s.getAttributes(),
                    signature(s.getSignature()));
        }
        var e = (dev.cacheledger.avro.Evict) avro;
        return new Evict(
                namespace, new KeyId(e.getId()), digest(e.getDigest()), Instant.ofEpochMilli(e.getWrittenAt()));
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
                invalidate.reason());
    }

    private static Invalidate invalidate(Namespace namespace, dev.cacheledger.avro.Invalidate avro) {
        Selector selector = new Selector(
                map(avro.getId(), KeyId::new),
                avro.getParts(),
                avro.getWriter(),
                avro.getRun(),
                map(avro.getDigest(), EventAvro::digest),
                time(avro.getSince()),
                time(avro.getUntil()));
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
