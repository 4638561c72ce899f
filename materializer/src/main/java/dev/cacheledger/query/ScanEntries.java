package dev.cacheledger.query;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Selector;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.state.IndexTerm;
import dev.cacheledger.state.View;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The entries in which a selector matches a claim or a redirect, withdrawn ones included, in the order of their ids.
 *
 * @param mark an index term that they must also be under
 * @param after the id to resume after
 */
public record ScanEntries(
        Namespace namespace,
        Selector selector,
        @Nullable IndexTerm mark,
        @Nullable KeyId after,
        int limit) implements StateQuery<ScanEntries.Page> {
    /** A page ends after this many entries were looked at, however few of them matched. */
    private static final int MAX_EXAMINED = 20_000;

    static final KeyId FIRST = new KeyId("0".repeat(2 * KeyId.BYTES));
    static final KeyId LAST = new KeyId("f".repeat(2 * KeyId.BYTES));

    /**
     * Some of the entries.
     *
     * @param next the id to resume after, or null at the end
     */
    public record Page(List<Entry> entries, @Nullable KeyId next) {
        /** Joins the partitions' pages into one, which ends where the first of them does. */
        public static Page merge(List<Page> pages, int limit) {
            KeyId end = null;
            for (Page page : pages) {
                end = page.next != null && (end == null || page.next.compareTo(end) < 0) ? page.next : end;
            }
            KeyId last = requireNonNullElse(end, LAST);
            List<Entry> entries = pages.stream()
                    .flatMap(page -> page.entries.stream())
                    .filter(entry -> entry.key().id().compareTo(last) <= 0)
                    .sorted(Comparator.comparing(entry -> entry.key().id()))
                    .toList();
            return entries.size() > limit
                    ? new Page(
                            entries.subList(0, limit),
                            entries.get(limit - 1).key().id())
                    : new Page(entries, end);
        }
    }

    public ScanEntries resumingAfter(KeyId id) {
        return new ScanEntries(namespace, selector, mark, id, limit);
    }

    @Override
    public Page answer(View view) {
        Collector collector = new Collector();
        KeyId only = selector.id();
        KeyId first = only != null ? only : requireNonNullElse(after, FIRST);
        view.entries(
                namespace, narrowestTerm(), selector.labels(), first, requireNonNullElse(only, LAST), collector::visit);
        return new Page(collector.entries, collector.more ? collector.lastSeen : null);
    }

    /** Without statistics, the longest part is the best guess at the rarest one. */
    private @Nullable IndexTerm narrowestTerm() {
        if (mark != null) {
            return mark;
        } else if (selector.run() != null) {
            return IndexTerm.run(selector.run());
        } else if (selector.writer() != null && selector.parts().isEmpty()) {
            return IndexTerm.writer(selector.writer());
        }
        return selector.parts().entrySet().stream()
                .max(Comparator.comparingInt(part -> part.getValue().length()))
                .map(part -> IndexTerm.part(part.getKey(), part.getValue()))
                .orElse(null);
    }

    private boolean matches(Entry entry) {
        return (mark == null || mark.stillHolds(entry))
                && selector.covers(entry.key())
                && (entry.claimsMatching(selector).findAny().isPresent()
                        || entry.redirectsMatching(selector).findAny().isPresent());
    }

    private final class Collector {
        private final List<Entry> entries = new ArrayList<>();
        private final PageBudget budget = new PageBudget(limit);
        private int examined;
        private @Nullable KeyId lastSeen;
        private boolean more;

        boolean visit(Entry entry) {
            if (after != null && entry.key().id().compareTo(after) <= 0) {
                return true;
            }
            boolean matches = matches(entry);
            more = (matches && budget.isFull()) || examined == MAX_EXAMINED;
            if (!more) {
                examined++;
                lastSeen = entry.key().id();
                if (matches) {
                    entries.add(budget.take(entry));
                }
            }
            return !more;
        }
    }
}
