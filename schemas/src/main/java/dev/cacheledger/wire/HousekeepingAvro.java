package dev.cacheledger.wire;

import dev.cacheledger.avro.Advance;
import dev.cacheledger.avro.Erase;
import dev.cacheledger.avro.Finish;
import dev.cacheledger.avro.Forget;
import dev.cacheledger.avro.Request;
import dev.cacheledger.avro.Unwatched;
import dev.cacheledger.avro.Used;
import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;

/** Converts between housekeeping records and the classes generated from their schema. */
final class HousekeepingAvro {
    private HousekeepingAvro() {}

    static Object toAvro(Housekeeping step) {
        return new dev.cacheledger.avro.Housekeeping(stepToAvro(step));
    }

    static Housekeeping fromAvro(Object avro) {
        Object step = ((dev.cacheledger.avro.Housekeeping) avro).getStep();
        if (step instanceof Used used) {
            return new Housekeeping.Used(new Namespace(used.getNamespace()), ids(used.getIds()));
        } else if (step instanceof Advance advance) {
            return new Housekeeping.Advance(
                    Instant.ofEpochMilli(advance.getHorizon()),
                    advance.getDropsUnused(),
                    advance.getOffset(),
                    advance.getSequence());
        } else if (step instanceof Forget forget) {
            return new Housekeeping.Forget(new Namespace(forget.getNamespace()), ids(forget.getIds()));
        } else if (step instanceof Erase erase) {
            return new Housekeeping.Erase(
                    erase.getValues(),
                    erase.getReceipts().stream().map(Bytes::of).toList());
        } else if (step instanceof Finish finish) {
            return new Housekeeping.Finish(
                    Instant.ofEpochMilli(finish.getHorizon()), finish.getSequence(), finish.getRequests());
        }
        return step instanceof Unwatched ? new Housekeeping.Unwatched() : new Housekeeping.Request();
    }

    private static Object stepToAvro(Housekeeping step) {
        if (step instanceof Housekeeping.Used used) {
            return new Used(used.namespace().name(), buffers(used.ids(), KeyId::bytes));
        } else if (step instanceof Housekeeping.Advance advance) {
            return new Advance(
                    advance.horizon().toEpochMilli(), advance.dropsUnused(), advance.offset(), advance.sequence());
        } else if (step instanceof Housekeeping.Forget forget) {
            return new Forget(forget.namespace().name(), buffers(forget.ids(), KeyId::bytes));
        } else if (step instanceof Housekeeping.Erase erase) {
            return new Erase(erase.values(), buffers(erase.receipts(), Bytes::toArray));
        } else if (step instanceof Housekeeping.Finish finish) {
            return new Finish(finish.horizon().toEpochMilli(), finish.sequence(), finish.requests());
        }
        return step instanceof Housekeeping.Unwatched ? new Unwatched() : new Request();
    }

    private static List<KeyId> ids(List<ByteBuffer> buffers) {
        return buffers.stream().map(id -> KeyId.of(Bytes.of(id).toArray())).toList();
    }

    private static <T> List<ByteBuffer> buffers(List<T> items, Function<T, byte[]> bytes) {
        return items.stream().map(bytes).map(ByteBuffer::wrap).toList();
    }
}
