package dev.cacheledger.query;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Change;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Signature;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.state.HistoryRow;
import java.util.List;
import java.util.Map;

/** How much more fits on a page. A count is not enough, since one event or entry can be thousands of times another. */
final class PageBudget {
    private static final long PAGE_BYTES = 4 * 1024 * 1024;
    private static final int DIGEST_BYTES = 200;

    private int items;
    private long bytes = PAGE_BYTES;

    PageBudget(int items) {
        this.items = items;
    }

    boolean isFull() {
        return items <= 0 || bytes <= 0;
    }

    HistoryRow take(HistoryRow row) {
        take(row.logged().event());
        return row;
    }

    Event take(Event event) {
        items--;
        Change change = event.change();
        bytes -= switch (change.kind()) {
            case INSERT -> weight((Insert) change);
            case INVALIDATE, REVIEWED, REDIRECT, LEASE, EVICT, SIGN -> 0;
        };
        return event;
    }

    Entry take(Entry entry) {
        items--;
        Entry.WinnerContent winnerContent = entry.winnerContent();
        bytes -= weight(entry.key().parts()) + (winnerContent == null ? 0 : weight(winnerContent.content()));
        entry.claims()
                .forEach(claim -> bytes -= DIGEST_BYTES
                        + weight(claim.attributes())
                        + weight(claim.latest().signatures()));
        return entry;
    }

    private static long weight(Insert insert) {
        return weight(insert.key().parts())
                + weight(insert.content())
                + weight(insert.terms().signatures());
    }

    private static long weight(Content content) {
        return (content.inline() == null ? 0 : content.size())
                + (long) DIGEST_BYTES * content.needs().size()
                + weight(content.metadata());
    }

    private static long weight(Map<String, String> pairs) {
        return pairs.values().stream().mapToLong(String::length).sum();
    }

    private static long weight(List<Signature> signatures) {
        return signatures.stream()
                .mapToLong(s ->
                        s.bytes().size() + requireNonNullElse(s.statement(), "").length())
                .sum();
    }
}
