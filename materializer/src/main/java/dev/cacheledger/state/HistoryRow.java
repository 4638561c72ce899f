package dev.cacheledger.state;

import dev.cacheledger.model.Outcome;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.wire.Subject;
import dev.cacheledger.wire.Undecodable;
import java.io.ByteArrayOutputStream;
import java.time.Instant;

/** A line of a key's history: an event, and what it did. */
public record HistoryRow(LoggedEvent logged, Outcome outcome) {
    byte[] toBytes() {
        ByteArrayOutputStream avro = new ByteArrayOutputStream(512);
        Subject.Version version = Subject.EVENTS.versionFor(logged.event());
        Subject.EVENTS.write(version, logged.event(), avro);
        return new Packer()
                .number(logged.sequence())
                .time(logged.time())
                .constant(outcome)
                .number(Subject.EVENTS.numberOf(version))
                .bytes(avro.toByteArray())
                .toArray();
    }

    static HistoryRow fromBytes(byte[] bytes) {
        Unpacker in = new Unpacker(bytes);
        long sequence = in.number();
        Instant time = in.time();
        Outcome outcome = in.constant(Outcome.class);
        Subject.Version version = Subject.EVENTS.versions().get((int) in.number() - 1);
        try {
            return new HistoryRow(
                    new LoggedEvent(sequence, time, Subject.EVENTS.read(version, in.array(), 0)), outcome);
        } catch (Undecodable e) {
            throw new IllegalStateException("a stored event is damaged; run `cacheledger rebuild`", e);
        }
    }

    /** The time in a stored row, without the cost of its event. */
    static Instant timeIn(byte[] bytes) {
        Unpacker in = new Unpacker(bytes);
        in.number();
        return in.time();
    }
}
