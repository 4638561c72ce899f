package dev.cacheledger.wire;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Labels;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Hex;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Converts between the access trail's records and the classes generated from their schema. */
final class AccessAvro {
    /** A record of version 1 says only when a decision was last made. It was not held for this long. */
    private static final Duration LONGEST_RECORD = Duration.ofMinutes(5);

    private AccessAvro() {}

    static dev.cacheledger.avro.Access toAvro(Access access) {
        Map<Labels, Integer> sets = new LinkedHashMap<>();
        return new dev.cacheledger.avro.Access(
                access.namespace().name(),
                access.time().toEpochMilli(),
                access.tallies().stream().map(tally -> toAvro(tally, sets)).toList(),
                access.activities().stream()
                        .map(activity -> new dev.cacheledger.avro.Activity(
                                activity.author().actor(),
                                activity.author().run(),
                                indexOf(activity.author(), sets),
                                activity.blobBytes(),
                                activity.first().toEpochMilli(),
                                activity.last().toEpochMilli()))
                        .toList(),
                sets.keySet().stream()
                        .map(set -> new dev.cacheledger.avro.LabelSet(set.values(), List.copyOf(set.verified())))
                        .toList(),
                access.dropped());
    }

    static Access fromAvro(dev.cacheledger.avro.Access avro) {
        List<Labels> sets = avro.getLabelSets().stream()
                .map(set -> EventAvro.labels(set.getLabels(), set.getVerified()))
                .toList();
        return new Access(
                new Namespace(avro.getNamespace()),
                Instant.ofEpochMilli(avro.getTime()),
                avro.getDecisions().stream()
                        .map(decision -> tally(decision, sets))
                        .toList(),
                avro.getActivities().stream()
                        .map(activity -> new Access.Activity(
                                author(activity.getActor(), activity.getRun(), activity.getLabels(), sets),
                                activity.getBlobBytes(),
                                Instant.ofEpochMilli(activity.getFirst()),
                                Instant.ofEpochMilli(activity.getLast())))
                        .toList(),
                avro.getDropped());
    }

    private static dev.cacheledger.avro.Decision toAvro(Access.Tally tally, Map<Labels, Integer> sets) {
        Decision decision = tally.decision();
        Decision.Served served = decision.served();
        return new dev.cacheledger.avro.Decision(
                decision.reader().actor(),
                decision.reader().run(),
                decision.tool(),
                ByteBuffer.wrap(decision.id().bytes()),
                decision.result(),
                served == null ? null : toAvro(served, decision.id(), sets),
                tally.count(),
                tally.last().toEpochMilli(),
                tally.first().toEpochMilli(),
                indexOf(decision.reader(), sets),
                decision.invalidatedBy(),
                decision.confinedTo());
    }

    private static dev.cacheledger.avro.Served toAvro(Decision.Served served, KeyId asked, Map<Labels, Integer> sets) {
        Decision.Took took = served.took();
        return new dev.cacheledger.avro.Served(
                served.source().equals(asked)
                        ? null
                        : ByteBuffer.wrap(served.source().bytes()),
                ByteBuffer.wrap(served.digest().bytes()),
                served.size(),
                served.writer().actor(),
                served.writer().run(),
                served.writtenAt().toEpochMilli(),
                indexOf(served.writer(), sets),
                served.sent(),
                took == null ? null : took.millis(),
                took != null && took.reported());
    }

    private static Access.Tally tally(dev.cacheledger.avro.Decision avro, List<Labels> sets) {
        KeyId id = new KeyId(hex(avro.getId()));
        dev.cacheledger.avro.Served claim = avro.getServed();
        Decision.Served served = claim == null
                ? null
                : new Decision.Served(
                        claim.getSource() == null ? id : new KeyId(hex(claim.getSource())),
                        new Digest(Digest.Algorithm.SHA256, hex(claim.getDigest())),
                        claim.getSize(),
                        author(claim.getWriter(), claim.getRun(), claim.getLabels(), sets),
                        Instant.ofEpochMilli(claim.getWrittenAt()),
                        claim.getSent(),
                        claim.getTookMillis() == null
                                ? null
                                : new Decision.Took(claim.getTookMillis(), claim.getTookReported()));
        Decision decision = new Decision(
                author(avro.getActor(), avro.getRun(), avro.getLabels(), sets),
                Text.checkIdentifier("tool", avro.getTool()),
                id,
                Text.checkIdentifier("result", avro.getResult()),
                served,
                avro.getInvalidatedBy(),
                avro.getConfinedTo());
        Instant last = Instant.ofEpochMilli(avro.getLast());
        Instant first = avro.getFirst() != null
                ? Instant.ofEpochMilli(avro.getFirst())
                : avro.getCount() == 1 ? last : last.minus(LONGEST_RECORD);
        return new Access.Tally(decision, avro.getCount(), first, last);
    }

    private static @Nullable Integer indexOf(Author author, Map<Labels, Integer> sets) {
        return author.labels().isEmpty() ? null : sets.computeIfAbsent(author.labels(), unused -> sets.size());
    }

    private static Author author(String actor, @Nullable String run, @Nullable Integer labels, List<Labels> sets) {
        return new Author(actor, run, null, labels == null ? Labels.NONE : sets.get(labels));
    }

    private static String hex(ByteBuffer bytes) {
        return Hex.of(Bytes.of(bytes).toArray());
    }
}
