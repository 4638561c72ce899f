package dev.cacheledger.rules;

import static java.util.Objects.requireNonNullElse;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Selectors that differ only in their time windows, in the order of the log. They are kept in blocks that know their
 * combined window, so that a search passes over most of them unread. One thread adds; any number read.
 */
final class SelectorList {
    private static final int BLOCK_SIZE = 128;

    private record Block(List<LoggedEvent> selectors, Instant since, Instant until) {
        long lastSequence() {
            return selectors.get(selectors.size() - 1).sequence();
        }
    }

    private volatile List<Block> blocks = List.of();

    void add(LoggedEvent selector, @Nullable Instant since, @Nullable Instant until) {
        List<Block> next = new ArrayList<>(blocks);
        List<LoggedEvent> selectors = new ArrayList<>();
        Instant from = requireNonNullElse(since, Instant.MIN);
        Instant to = requireNonNullElse(until, Instant.MAX);
        if (!next.isEmpty() && next.get(next.size() - 1).selectors.size() < BLOCK_SIZE) {
            Block open = next.remove(next.size() - 1);
            selectors.addAll(open.selectors);
            from = from.isBefore(open.since) ? from : open.since;
            to = to.isAfter(open.until) ? to : open.until;
        }
        selectors.add(selector);
        next.add(new Block(List.copyOf(selectors), from, to));
        blocks = List.copyOf(next);
    }

    /** The first selector after {@code sequence} that {@code hits} something written at {@code time}. */
    @Nullable
    LoggedEvent first(long sequence, Instant time, Predicate<LoggedEvent> hits) {
        for (Block block : blocks) {
            if (block.lastSequence() > sequence && !time.isBefore(block.since) && !time.isAfter(block.until)) {
                for (LoggedEvent selector : block.selectors) {
                    if (selector.sequence() > sequence && hits.test(selector)) {
                        return selector;
                    }
                }
            }
        }
        return null;
    }
}
