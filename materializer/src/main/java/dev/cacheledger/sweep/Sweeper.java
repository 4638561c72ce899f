package dev.cacheledger.sweep;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.archive.EventArchive;
import dev.cacheledger.archive.Sealer;
import dev.cacheledger.event.Housekeeping;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.replay.LogSource;
import dev.cacheledger.state.Cursor;
import dev.cacheledger.state.Horizon;
import dev.cacheledger.state.LiveView;
import dev.cacheledger.state.View;
import dev.cacheledger.store.RocksTables;
import dev.cacheledger.streams.HeldPartition;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Decides when each partition that this node owns is swept: by the clock, after a purge, and when the disk is filling. */
public final class Sweeper {
    private static final Duration SHORTEST_PERIOD = Duration.ofSeconds(1);
    private static final Duration LONGEST_PERIOD = Duration.ofDays(1);

    /** How long a cluster's log stays uncut, at most, so that standbys and restarting nodes need no snapshot. */
    private static final Duration LONGEST_CUT_DELAY = Duration.ofMinutes(5);

    /** Unless the disk is filling, a sweep is followed by a rest of this many times its length. */
    private static final int REST = 4;

    /** How long a filling disk waits for another sweep of a partition that has had no event since the last. */
    private static final Duration RETRY = Duration.ofSeconds(3);

    /**
     * When to sweep.
     *
     * @param keep how long history stays, or null for as long as there is room
     * @param cluster whether other nodes may be following the log
     */
    public record Settings(@Nullable Duration keep, boolean cluster) {

        /** The time between two sweeps by the clock. */
        public Duration period() {
            Duration tenth = keep == null ? LONGEST_PERIOD : keep.dividedBy(10);
            return Collections.max(List.of(SHORTEST_PERIOD, Collections.min(List.of(tenth, LONGEST_PERIOD))));
        }
    }

    /** Says whether the disk is filling. */
    public interface Pressure {
        /** The part of the state that may be left if it is, and else nothing. */
        OptionalDouble shareOfState() throws IOException;
    }

    private final Settings settings;
    private final LogSource source;
    private final LogEditor log;
    private final UseRecorder uses;
    private final List<HeldPartition> held;
    private final List<PartitionSweeper> partitions;
    private final Map<Integer, Instant> earliest = new ConcurrentHashMap<>();
    private final Set<Integer> unscrubbed = ConcurrentHashMap.newKeySet();
    private final @Nullable Sealer sealer;
    private long restUntil = System.nanoTime();

    public Sweeper(
            Settings settings,
            List<HeldPartition> held,
            LogSource source,
            LogEditor log,
            UseRecorder uses,
            @Nullable EventArchive archive) {
        this.settings = settings;
        this.source = source;
        this.log = log;
        this.uses = uses;
        this.sealer = archive == null ? null : new Sealer(archive, source);
        this.partitions = held.stream()
                .map(one -> new PartitionSweeper(one, source, log, sealer))
                .collect(Collectors.toCollection(ArrayList::new));
        this.held = held;
        held.forEach(one -> unscrubbed.add(one.number()));
    }

    /** Does whatever is due. Call it often, from one thread. */
    public void run(Pressure pressure) throws IOException {
        source.snapshots().turn.lock();
        try {
            OptionalDouble left = pressure.shareOfState();
            boolean rested = System.nanoTime() - restUntil >= 0;
            // Starting with another each time keeps a partition that fails from holding up the rest.
            Collections.rotate(partitions, 1);
            for (PartitionSweeper partition : partitions) {
                Optional<RocksTables> tables = partition.held.tables();
                try {
                    tend(partition, left, rested);
                } catch (IllegalStateException | UncheckedIOException e) {
                    // A partition that has moved is for its new owner to sweep.
                    if (partition.held.tables().equals(tables)) {
                        throw e;
                    }
                }
            }
        } finally {
            source.snapshots().turn.unlock();
        }
    }

    /** Carries out on the archive the purges that sweeps have sealed. It may take long, so it needs another thread. */
    public void scrub() throws IOException {
        for (HeldPartition partition : held) {
            int number = partition.number();
            if (sealer != null && partition.isOwned() && unscrubbed.remove(number)) {
                try {
                    sealer.scrub(number);
                } catch (IOException e) {
                    unscrubbed.add(number);
                    throw e;
                }
            }
        }
    }

    /** The time of the oldest event since the horizon, as of the last {@link #run}. */
    public Optional<Instant> oldest() {
        return earliest.values().stream().min(Comparator.naturalOrder());
    }

    private void tend(PartitionSweeper partition, OptionalDouble share, boolean rested) throws IOException {
        HeldPartition here = partition.held;
        if (!here.isOwned()) {
            earliest.remove(here.number());
            partition.compactAfterOwner();
            return;
        }
        LiveView live = here.before(0);
        Cursor cursor = live.cursor();
        Horizon horizon = cursor.horizon();

        if (cursor.records() == 0) {
            return;
        } else if (horizon.usesSince() == null) {
            here.before(log.append(here.number(), new Housekeeping.Used(Namespace.DEFAULT, List.of())) + 1);
        }
        earliest.computeIfAbsent(here.number(), unused -> earliestOf(live));
        Duration idle = Duration.between(horizon.last().finished(), Instant.now());
        Instant aged = aged();
        boolean filling =
                share.isPresent() && (cursor.records() > horizon.last().sequence() || idle.compareTo(RETRY) > 0);
        Instant reach = horizon.time() != null ? horizon.time() : earliest.getOrDefault(here.number(), Instant.MAX);
        boolean due = filling
                || (rested
                        && (horizon.wantsSweep()
                                || horizon.sealed().sequence() > horizon.last().sequence()
                                || (aged != null && aged.isAfter(reach))));
        if (due || idle.compareTo(cutDelay()) >= 0 || source.snapshots().isUnsound(here.number())) {
            partition.cutBehindSnapshot(horizon);
        }
        if (due) {
            sweep(partition, aged, share.orElse(1));
        }
    }

    private void sweep(PartitionSweeper partition, @Nullable Instant aged, double share) throws IOException {
        long start = System.nanoTime();
        int number = partition.held.number();
        try {
            uses.flush();
            partition.sweep(aged, share);
            if (cutDelay().isZero()) {
                partition.cutBehindSnapshot(partition.held.before(0).cursor().horizon());
            }
            earliest.put(number, earliestOf(partition.held.before(0)));
        } finally {
            long now = System.nanoTime();
            restUntil = (restUntil - now > 0 ? restUntil : now) + REST * (now - start);

            unscrubbed.add(number);
        }
    }

    /** It moves in whole periods, so every partition on every node gets the same horizon. */
    private @Nullable Instant aged() {
        long period = settings.period().toMillis();
        return settings.keep == null
                ? null
                : Instant.ofEpochMilli(
                        Math.max(0, Instant.now().minus(settings.keep).toEpochMilli() / period * period));
    }

    private Duration cutDelay() {
        return settings.cluster
                ? Collections.min(List.of(settings.period().dividedBy(2), LONGEST_CUT_DELAY))
                : Duration.ZERO;
    }

    private static Instant earliestOf(LiveView live) {
        try (View view = live.freeze()) {
            Cursor cursor = view.cursor();
            return view.earliest(requireNonNullElse(cursor.horizon().time(), Instant.EPOCH))
                    .orElse(cursor.time());
        }
    }
}
