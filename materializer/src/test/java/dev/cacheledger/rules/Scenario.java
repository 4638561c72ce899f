package dev.cacheledger.rules;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.event.Aging;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Change;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Words;
import dev.cacheledger.state.Batch;
import dev.cacheledger.state.Fold;
import dev.cacheledger.state.HistoryRow;
import dev.cacheledger.state.MemoryTables;
import dev.cacheledger.state.View;
import dev.cacheledger.wire.Undecodable;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** A ledger in memory whose clock the test moves. Writers are written "name" or "name@scope". */
final class Scenario {
    static final Namespace NS = new Namespace("builds");
    static final Key KEY = Key.of(NS, "k");

    final MemoryTables tables = new MemoryTables();
    final Fold fold = new Fold(new Batch(tables), 0, 1, 1 << 20);
    Instant now = Instant.parse("2026-01-01T00:00:00Z");

    Outcome apply(Event event) {
        try {
            HistoryRow row = fold.apply(() -> event, now);
            fold.commit();
            return row == null ? null : row.outcome();
        } catch (Undecodable e) {
            throw new AssertionError(e);
        }
    }

    Outcome apply(String writer, Change change) {
        return apply(Event.of(author(writer), change));
    }

    Outcome insert(String writer, String value) {
        return insert(writer, value, Terms.DEFAULT);
    }

    Outcome insert(String writer, String value, Terms terms) {
        return apply(writer, new Insert(KEY, Content.inline(value.getBytes(UTF_8)), terms));
    }

    void invalidate(String actor, Selector selector) {
        apply(actor, new Invalidate(NS, selector, true, false, null, List.of()));
    }

    Outcome review(String value, boolean revoke) {
        return apply("reviewer", new Reviewed(NS, KEY.id(), digest(value), revoke, null));
    }

    void pass(int seconds) {
        now = now.plusSeconds(seconds);
    }

    Entry entry() {
        return fold.view().entry(NS, KEY.id());
    }

    View view() {
        return fold.view().freeze();
    }

    Resolution resolve(Key key, ReadCriteria reader) {
        Lookup lookup = new Lookup(key.id(), reader);
        Resolution resolution = null;
        while (resolution == null) {
            resolution = lookup.visit(view().entryAt(NS, lookup.next(), reader.at()));
        }
        return resolution;
    }

    String read() {
        return read(ReadCriteria.plain(null, now));
    }

    /** The value served, or "stale VALUE", or the reason for the miss; with "!" for an alert. */
    String read(ReadCriteria reader) {
        return read(KEY, reader);
    }

    String read(Key key, ReadCriteria reader) {
        Resolution resolution = resolve(key, reader);
        if (!(resolution instanceof Resolution.Found found)) {
            return Words.of(resolution.missReason().orElseThrow());
        }
        RankedClaim winner = found.winner();
        Content content = fold.view()
                .content(NS, found.source().key().id(), winner.claim().latest().sequence());
        return (winner.expired() ? "stale " : "")
                + new String(content.inline().toArray(), UTF_8)
                + (winner.alert() ? "!" : "");
    }

    static Digest digest(String value) {
        return Digest.of(value.getBytes(UTF_8));
    }

    static Terms ttl(int seconds) {
        return Terms.DEFAULT.withAging(Aging.of(Duration.ofSeconds(seconds)));
    }

    static Author author(String writer) {
        String[] halves = writer.split("@", -1);
        return new Author(halves[0], null, halves.length > 1 ? halves[1] : null);
    }
}
