package dev.cacheledger.archive;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.query.Unavailable;
import dev.cacheledger.replay.LogReader;
import dev.cacheledger.replay.LogRecord;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.rules.Purges;
import dev.cacheledger.state.Horizon;
import dev.cacheledger.state.View;
import dev.cacheledger.wire.ArchivedEvent;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes a partition's events into the archive, and carries out purges on what is there already. */
public record Sealer(EventArchive archive, LogSource source) {
    private static final Logger LOG = LoggerFactory.getLogger(Sealer.class);
    private static final int FILE_BYTES = 4 << 20;

    /** Seals the records from the last sweep's up to those in {@code view}, which says what each did. */
    public void seal(int partition, View view) throws IOException {
        Horizon horizon = view.cursor().horizon();
        long last = view.cursor().records();
        long sequence = horizon.sealed().sequence();
        if (sequence == last) {
            return;
        }
        Redaction redaction = new Redaction(horizon.wantsSweep() ? view.purgesAfter(sequence) : new Purges());
        List<ArchivedEvent> events = new ArrayList<>();
        long first = sequence + 1;
        long bytes = 0;
        try (LogReader reader =
                LogReader.from(source, partition, horizon.sealed().offset())) {
            while (sequence < last) {
                LogRecord record = reader.next(partition);
                if (record == null) {
                    throw new Unavailable("Kafka has not sent all of partition " + partition);
                } else if (!record.isHousekeeping()) {
                    long number = ++sequence;
                    record.event(source.wire(), source.partitions())
                            .map(event -> view.archived(event, number))
                            .map(redaction::apply)
                            .ifPresent(events::add);
                    bytes += requireNonNullElse(record.value(), new byte[0]).length;
                }
                if (bytes >= FILE_BYTES || sequence == last) {
                    write(partition, first, sequence, events);
                    events.clear();
                    first = sequence + 1;
                    bytes = 0;
                }
            }
        }
    }

    /** Rewrites the files that hold bytes which have been purged since. It reads all of them, if there is such a purge. */
    public void scrub(int partition) throws IOException {
        List<EventArchive.Part> pending = archive.pending(partition);
        if (pending.isEmpty()) {
            return;
        }
        Purges purges = new Purges();
        for (EventArchive.Part part : pending) {
            archive.read(part)
                    .forEach(purge -> purges.offer(new LoggedEvent(purge.sequence(), purge.time(), purge.event())));
        }
        Redaction redaction = new Redaction(purges);
        for (EventArchive.Part part : archive.parts(partition)) {
            try {
                List<ArchivedEvent> events = archive.read(part);
                List<ArchivedEvent> redacted =
                        events.stream().map(redaction::apply).toList();
                if (!redacted.equals(events)) {
                    archive.write(part.name(), redacted);
                }
            } catch (EventArchive.Damaged e) {
                LOG.warn("A purge may have left bytes behind, since {}", e.getMessage());
            }
        }
        for (EventArchive.Part part : pending) {
            archive.shelf().delete(part.name());
        }
    }

    private void write(int partition, long first, long last, List<ArchivedEvent> events) throws IOException {
        archive.add(partition, first, last, events);
        List<ArchivedEvent> purges =
                events.stream().filter(event -> Purges.isPurge(event.event())).toList();
        if (!purges.isEmpty()) {
            archive.addPending(partition, purges);
        }
    }
}
