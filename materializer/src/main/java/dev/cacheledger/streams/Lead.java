package dev.cacheledger.streams;

import java.util.ArrayDeque;
import java.util.Deque;

/**
 * The records that a standby has folded, and that the partition's owner is not yet known to have. If the standby takes
 * over, it must still do for them what only an owner does, such as sending dead letters.
 */
final class Lead {
    /** About what a record takes in memory besides its value. */
    private static final int RECORD_BYTES = 1000;

    private record Step(long offset, long bytes, Runnable ownersDuty) {}

    private final Deque<Step> steps = new ArrayDeque<>();
    private long bytes;

    synchronized void add(long offset, int valueBytes, Runnable ownersDuty) {
        // Kafka Streams holds the record, and the duty its decoded event.
        Step step = new Step(offset, RECORD_BYTES + 2L * Math.max(0, valueBytes), ownersDuty);
        steps.add(step);
        bytes += step.bytes;
    }

    /** Forgets the records up to {@code offset}, which the owner has folded. */
    synchronized void dropThrough(long offset) {
        while (!steps.isEmpty() && steps.element().offset <= offset) {
            bytes -= steps.remove().bytes;
        }
    }

    /** Does the owner's duty for each record that is left. */
    synchronized void takeOver() {
        steps.forEach(step -> step.ownersDuty.run());
        dropThrough(Long.MAX_VALUE);
    }

    /** Whether reading on from {@code position} can only lengthen it. Records that are read again may be what shortens it. */
    synchronized boolean growsFrom(long position) {
        return !steps.isEmpty() && position > steps.getLast().offset;
    }

    synchronized long bytes() {
        return bytes;
    }
}
