package dev.cacheledger.state;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.rules.LeaseState;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What an event did the one time that it took effect. Every retry is given the same.
 *
 * @param changeHash tells a retry from another request that reuses its event id
 * @param leaseState after a lease event, the lease that was granted or that is in the way
 */
public record Receipt(
        Outcome outcome,
        Instant time,
        int changeHash,
        @Nullable LeaseState leaseState) {
    /** The actor and the key are part of an event's identity, so that nobody can use up another's event id. */
    public static Bytes identityOf(Event event) {
        return Bytes.of(new Packer()
                .text(event.change().namespace().name())
                .optional(event.change().id(), (out, id) -> out.text(id.hex()))
                .text(event.author().actor())
                .optional(event.author().scope(), Packer::text)
                .text(event.eventId())
                // An import brings one copy of a range selector for each partition that it came from.
                .list(
                        event.change() instanceof Invalidate range ? range.slices() : List.<Invalidate.Slice>of(),
                        (out, slice) -> out.number(slice.partition()).number(slice.partitions()))
                .hash());
    }

    /** A hash of the type and the main fields of a change. It is stored, so what it covers is part of the format. */
    public static int changeHashOf(Change change) {
        Packer out = new Packer().text(change.type());
        Packer hashed = switch (change.kind()) {
            case INSERT -> out.digest(((Insert) change).content().digest());
            case REVIEWED -> out.flag(((Reviewed) change).revoke());
            case INVALIDATE -> pack(out, ((Invalidate) change).selector()).flag(((Invalidate) change).purge());
            case REDIRECT, LEASE, EVICT, SIGN -> out;
        };
        return ByteBuffer.wrap(hashed.hash()).getInt() >>> 1;
    }

    private static Packer pack(Packer out, Selector selector) {
        out.pairs(selector.parts())
                .optional(selector.writer(), Packer::text)
                .optional(selector.run(), Packer::text)
                .optional(selector.digest(), Packer::digest)
                .optional(selector.since(), Packer::time)
                .optional(selector.until(), Packer::time);
        return selector.labels().isEmpty() ? out : out.pairs(selector.labels());
    }

    /** An imported event has an older time than {@code appended}, from which its id is remembered. */
    byte[] toBytes(Instant appended) {
        return new Packer()
                .time(appended)
                .constant(outcome)
                .optional(time.equals(appended) ? null : time, Packer::time)
                .number(changeHash)
                .optional(leaseState, EntryFormat::leaseState)
                .toArray();
    }

    static @Nullable Receipt read(TableReader tables, Bytes identity) {
        byte[] bytes = tables.get(Table.RECEIPTS, identity.toArray());
        if (bytes == null) {
            return null;
        }
        Unpacker in = new Unpacker(bytes);
        Instant appended = in.time();
        return new Receipt(
                in.constant(Outcome.class),
                requireNonNullElse(in.optional(Unpacker::time), appended),
                (int) in.number(),
                in.optional(EntryFormat::leaseState));
    }

    static Instant appendedAt(byte[] bytes) {
        return new Unpacker(bytes).time();
    }
}
