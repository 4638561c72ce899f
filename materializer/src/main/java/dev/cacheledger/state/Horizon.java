package dev.cacheledger.state;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.model.Times;
import dev.cacheledger.rules.Entry;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a partition has forgotten, and how far its sweeps have got.
 *
 * @param time before which history is gone; null until the first sweep
 * @param unusedBefore an entry that has been neither written nor served since then may go
 * @param usesSince since when it is known which entries are served; null if that is not being recorded
 * @param sealed the events that have been through a sweep's first step, and which alone may be forgotten
 * @param leaseFloor the highest fencing token of any key that has been dropped, so that none is given out again
 * @param requests how many purges, and other requests for a sweep, there have been
 */
public record Horizon(
        @Nullable Instant time,
        Instant unusedBefore,
        @Nullable Instant usesSince,
        Sealed sealed,
        long leaseFloor,
        long requests,
        Sweep last) {

    static final Horizon NONE =
            new Horizon(null, Instant.EPOCH, null, new Sealed(0, 0), 0, 0, new Sweep(Instant.EPOCH, 0, 0));

    /** The records before {@code offset}, whose last event has this {@code sequence}. */
    public record Sealed(long offset, long sequence) {}

    /** A sweep that has finished: when, and how many events and requests it saw. */
    public record Sweep(Instant finished, long sequence, long requests) {}

    /** Whether a purge or a request has yet to be swept. */
    public boolean wantsSweep() {
        return requests > last.requests;
    }

    /** Whether an event is behind the horizon. */
    boolean passed(long sequence, Instant when) {
        return time != null && when.isBefore(time) && sequence <= sealed.sequence;
    }

    /** Whether an entry whose events are all behind the horizon may go with them. */
    boolean drops(Entry entry, Instant used, Instant now) {
        return used.isBefore(unusedBefore) && entry.time().isBefore(unusedBefore) && !isPinned(entry, now);
    }

    static boolean isPinned(Entry entry, Instant now) {
        return entry.claims().stream().anyMatch(claim -> claim.stands() && claim.approval() != null)
                || entry.leases().stream().anyMatch(lease -> lease.heldAt(now));
    }

    /** The horizon never moves back, nor past the partition's own time. */
    Horizon advanced(Housekeeping.Advance step, Cursor at) {
        Instant asked = Collections.min(List.of(step.horizon(), at.time()));
        return new Horizon(
                Times.later(requireNonNullElse(time, asked), asked),
                step.dropsUnused() ? Times.later(unusedBefore, asked) : unusedBefore,
                usesSince,
                step.offset() > sealed.offset && step.sequence() >= sealed.sequence && step.sequence() <= at.records()
                        ? new Sealed(step.offset(), step.sequence())
                        : sealed,
                leaseFloor,
                requests,
                last);
    }

    Horizon used(Instant now) {
        return new Horizon(time, unusedBefore, requireNonNullElse(usesSince, now), sealed, leaseFloor, requests, last);
    }

    Horizon unwatched() {
        return new Horizon(time, unusedBefore, null, sealed, leaseFloor, requests, last);
    }

    Horizon dropped(long leasesGranted) {
        return new Horizon(time, unusedBefore, usesSince, sealed, Math.max(leaseFloor, leasesGranted), requests, last);
    }

    Horizon requested() {
        return new Horizon(time, unusedBefore, usesSince, sealed, leaseFloor, requests + 1, last);
    }

    Horizon finished(Housekeeping.Finish step, Instant now) {
        return new Horizon(
                time,
                unusedBefore,
                usesSince,
                sealed,
                leaseFloor,
                requests,
                new Sweep(
                        now,
                        Math.max(last.sequence, Math.min(sealed.sequence, step.sequence())),
                        Math.max(last.requests, Math.min(requests, step.requests()))));
    }

    Packer write(Packer out) {
        return out.optional(time, Packer::time)
                .time(unusedBefore)
                .optional(usesSince, Packer::time)
                .number(sealed.offset)
                .number(sealed.sequence)
                .number(leaseFloor)
                .number(requests)
                .time(last.finished)
                .number(last.sequence)
                .number(last.requests);
    }

    static Horizon read(Unpacker in) {
        return new Horizon(
                in.optional(Unpacker::time),
                in.time(),
                in.optional(Unpacker::time),
                new Sealed(in.number(), in.number()),
                in.number(),
                in.number(),
                new Sweep(in.time(), in.number(), in.number()));
    }
}
