package dev.cacheledger.state;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LoggedEvent;
import dev.cacheledger.rules.RuleResult;
import dev.cacheledger.rules.Rules;
import dev.cacheledger.rules.SelectorIndex;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Writes a key's entry and history into a batch, and keeps the indexes in step with them. */
record EntryWriter(Batch batch, Namespace namespace, KeyId id) {
    private static final byte[] NOTHING = {};

    @Nullable
    Entry read() {
        byte[] bytes = batch.get(Table.ENTRIES, RowKeys.entry(namespace, id));
        return bytes == null ? null : EntryFormat.read(namespace, bytes);
    }

    /** Applies an event, and adds it to the history. */
    RuleResult record(@Nullable Entry entry, LoggedEvent logged) {
        RuleResult result = Rules.apply(entry, logged);
        batch.put(
                Table.HISTORY,
                RowKeys.history(namespace, id, logged.sequence()),
                new HistoryRow(InlineValues.detach(batch, entry, logged), result.outcome()).toBytes());
        return result;
    }

    /** Records the selectors that the entry has yet to see. */
    @Nullable
    Entry settle(@Nullable Entry stored, SelectorIndex selectors) {
        Entry entry = stored;
        for (LoggedEvent selector : stored == null ? List.<LoggedEvent>of() : selectors.pending(stored)) {
            entry = record(entry, selector).entry();
        }
        return entry;
    }

    /** Returns the bytes that were stored. */
    byte[] replace(@Nullable Entry stored, Entry next) {
        index(IndexTerm.of(stored), IndexTerm.of(next));
        PrefixIndex.update(batch, stored, next);
        byte[] bytes = EntryFormat.write(next);
        batch.put(Table.ENTRIES, RowKeys.entry(namespace, id), bytes);
        return bytes;
    }

    void delete(Entry stored) {
        index(IndexTerm.of(stored), Set.of());
        PrefixIndex.update(batch, stored, null);
        batch.delete(Table.ENTRIES, RowKeys.entry(namespace, id));
    }

    private void index(Set<IndexTerm> before, Set<IndexTerm> after) {
        for (IndexTerm term : before) {
            if (!after.contains(term)) {
                batch.delete(Table.INDEX, RowKeys.index(namespace, term, id));
            }
        }
        for (IndexTerm term : after) {
            if (!before.contains(term)) {
                batch.put(Table.INDEX, RowKeys.index(namespace, term, id), NOTHING);
            }
        }
    }
}
