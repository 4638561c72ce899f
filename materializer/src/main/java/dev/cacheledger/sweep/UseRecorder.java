package dev.cacheledger.sweep;

import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.streams.HeldPartition;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Notes which entries this node serves, and now and then says so in the log, where a sweep on any node sees it. */
public final class UseRecorder {
    /** Past this many, uses are not noted until the log takes them again. */
    private static final int MAX_NOTED = 200_000;

    private static final int MANY = 20_000;
    private static final int IDS_PER_RECORD = 500;

    private final LogEditor log;
    private final int partitions;

    private final Map<KeyId, Namespace> noted = new ConcurrentHashMap<>();

    public UseRecorder(LogEditor log, int partitions) {
        this.log = log;
        this.partitions = partitions;
    }

    /** For a node that records no uses. It says so, or a later sweep would take its silence to mean that there were none. */
    public static void disclaim(List<HeldPartition> partitions, LogEditor log) {
        for (HeldPartition partition : partitions) {
            if (partition.isOwned() && partition.before(0).cursor().horizon().usesSince() != null) {
                partition.before(log.append(partition.number(), new Housekeeping.Unwatched()) + 1);
            }
        }
    }

    /** Does not block. */
    public void note(Namespace namespace, KeyId id) {
        if (!noted.containsKey(id) && noted.size() < MAX_NOTED) {
            noted.put(id, namespace);
        }
    }

    public void flushIfMany() {
        if (noted.size() >= MANY) {
            flush();
        }
    }

    public synchronized void flush() {
        record Group(int partition, Namespace namespace) {}

        Map<Group, List<KeyId>> groups = new HashMap<>();
        noted.forEach((id, namespace) -> groups.computeIfAbsent(
                        new Group(id.partition(partitions), namespace), unused -> new ArrayList<>())
                .add(id));
        groups.forEach((group, ids) -> {
            Collections.sort(ids);
            for (int from = 0; from < ids.size(); from += IDS_PER_RECORD) {
                List<KeyId> some = ids.subList(from, Math.min(ids.size(), from + IDS_PER_RECORD));
                log.append(group.partition, new Housekeeping.Used(group.namespace, some));
                some.forEach(noted::remove);
            }
        });
    }
}
