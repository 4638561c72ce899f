package dev.cacheledger.replay;

import dev.cacheledger.event.Event;
import dev.cacheledger.snapshot.Snapshots;
import dev.cacheledger.wire.WireFormat;
import java.nio.file.Path;
import java.util.Map;

/**
 * What it takes to read the log.
 *
 * @param scratch a folder for temporary tables
 */
public record LogSource(
        Map<String, Object> kafka,
        String topic,
        int partitions,
        WireFormat<Event> wire,
        Snapshots snapshots,
        Path scratch) {}
