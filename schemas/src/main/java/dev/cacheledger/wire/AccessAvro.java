package dev.cacheledger.wire;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Decision;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Hex;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import java.nio.ByteBuffer;
import java.time.Instant;

/** Converts between the access trail's records and the classes generated from their schema. */
final class AccessAvro {
    private AccessAvro() {}

    static dev.cacheledger.avro.Access toAvro(Access access) {
        return new dev.cacheledger.avro.Access(
                access.namespace().name(),
                access.time().toEpochMilli(),
                access.tallies().stream().map(AccessAvro::toAvro).toList());
    }

    static Access fromAvro(dev.cacheledger.avro.Access avro) {
        return new Access(
                new Namespace(avro.getNamespace()),
                Instant.ofEpochMilli(avro.getTime()),
                avro.getDecisions().stream().map(AccessAvro::tally).toList());
    }

    private static dev.cacheledger.avro.Decision toAvro(Access.Tally tally) {
        Decision decision = tally.decision();
        Decision.Served served = decision.served();
        return new dev.cacheledger.avro.Decision(
                decision.actor(),
                decision.run(),
                decision.tool(),
                ByteBuffer.wrap(decision.id().bytes()),
                decision.result(),
                served == null
                        ? null
                        : new dev.cacheledger.avro.Served(
                                served.source().equals(decision.id())
                                        ? null
                                        : ByteBuffer.wrap(served.source().bytes()),
                                ByteBuffer.wrap(served.digest().bytes()),
                                served.size(),
                                served.writer().actor(),
                                served.writer().run(),
                                served.writtenAt().toEpochMilli()),
                tally.count(),
                tally.last().toEpochMilli());
    }

    private static Access.Tally tally(dev.cacheledger.avro.Decision avro) {
        KeyId id = new KeyId(hex(avro.getId()));
        dev.cacheledger.avro.Served claim = avro.getServed();
        Decision.Served served = claim == null
                ? null
                : new Decision.Served(
                        claim.getSource() == null ? id : new KeyId(hex(claim.getSource())),
                        new Digest(Digest.Algorithm.SHA256, hex(claim.getDigest())),
                        claim.getSize(),
                        new Author(claim.getWriter(), claim.getRun(), null),
                        Instant.ofEpochMilli(claim.getWrittenAt()));
        Decision decision = new Decision(
                avro.getActor(),
                avro.getRun(),
                Text.checkIdentifier("tool", avro.getTool()),
                id,
                Text.checkIdentifier("result", avro.getResult()),
                served);
        return new Access.Tally(decision, avro.getCount(), Instant.ofEpochMilli(avro.getLast()));
    }

    private static String hex(ByteBuffer bytes) {
        return Hex.of(Bytes.of(bytes).toArray());
    }
}
