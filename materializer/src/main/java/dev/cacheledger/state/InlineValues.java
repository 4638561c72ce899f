package dev.cacheledger.state;

import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.rules.LoggedEvent;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the bytes of inline values out of entries and histories, under the sequence of their insert. Those keys only
 * rise, so RocksDB never has to merge them. An insert that repeats the value of a standing claim refers to the earlier row.
 */
final class InlineValues {
    private static final byte BYTES = 0;
    private static final byte REFERENCE = 1;

    private InlineValues() {}

    /** Stores the value of an insert into the entry {@code before}, and returns the event without it. */
    static LoggedEvent detach(Batch batch, @Nullable Entry before, LoggedEvent logged) {
        return withContent(logged, content -> {
            Bytes inline = content.inline();
            if (inline == null) {
                return content;
            }
            byte[] row = tagged(BYTES, inline.toArray());
            byte[] earlier = before == null ? null : find(batch, before, content.digest(), row);
            batch.put(
                    Table.VALUES,
                    RowKeys.sequence(logged.sequence()),
                    earlier == null ? row : tagged(REFERENCE, earlier));
            return with(content, null);
        });
    }

    /** The content of the insert at {@code sequence} under a key, unless that has been forgotten. */
    static @Nullable Content content(TableReader tables, Namespace namespace, KeyId id, long sequence) {
        byte[] row = tables.get(Table.HISTORY, RowKeys.history(namespace, id, sequence));
        return row == null
                ? null
                : attach(
                        tables,
                        sequence,
                        ((Insert) HistoryRow.fromBytes(row).logged().event().change()).content());
    }

    static HistoryRow attach(TableReader tables, HistoryRow row) {
        long sequence = row.logged().sequence();
        return new HistoryRow(withContent(row.logged(), content -> attach(tables, sequence, content)), row.outcome());
    }

    /** The content of the insert at {@code sequence}, with its bytes if it had them. */
    static Content attach(TableReader tables, long sequence, Content content) {
        byte[] row = content.size() > Limits.INLINE_BYTES ? null : tables.get(Table.VALUES, RowKeys.sequence(sequence));
        if (row != null && row[0] == REFERENCE) {
            row = tables.get(Table.VALUES, untagged(row));
        }
        return row == null ? content : with(content, Bytes.of(untagged(row)));
    }

    /** The sequence of the row with the bytes of the insert at {@code sequence}, if it had any. That row may be gone. */
    static OptionalLong holder(TableReader tables, long sequence) {
        byte[] row = tables.get(Table.VALUES, RowKeys.sequence(sequence));
        return row == null
                ? OptionalLong.empty()
                : OptionalLong.of(row[0] == REFERENCE ? RowKeys.sequenceIn(row) : sequence);
    }

    /** The key of a row that equals {@code wanted}, if a standing claim has one. Any other may be about to be erased. */
    private static byte @Nullable [] find(Batch batch, Entry entry, Digest digest, byte[] wanted) {
        for (Claim claim : entry.claims()) {
            byte[] key = RowKeys.sequence(claim.latest().sequence());
            byte[] row = claim.stands() && claim.digest().equals(digest) ? batch.get(Table.VALUES, key) : null;
            if (row != null && row[0] == REFERENCE) {
                key = untagged(row);
                row = batch.get(Table.VALUES, key);
            }
            if (Arrays.equals(row, wanted)) {
                return key;
            }
        }
        return null;
    }

    private static LoggedEvent withContent(LoggedEvent logged, UnaryOperator<Content> change) {
        Event event = logged.event();
        if (!(event.change() instanceof Insert insert)) {
            return logged;
        }
        Insert changed = new Insert(insert.key(), change.apply(insert.content()), insert.terms());
        return new LoggedEvent(
                logged.sequence(),
                logged.time(),
                new Event(event.eventId(), event.author(), changed, event.importedTime()));
    }

    private static Content with(Content content, @Nullable Bytes inline) {
        return new Content(content.digest(), content.size(), inline, content.needs(), content.metadata());
    }

    private static byte[] tagged(byte tag, byte[] bytes) {
        return ByteBuffer.allocate(1 + bytes.length).put(tag).put(bytes).array();
    }

    private static byte[] untagged(byte[] row) {
        return Arrays.copyOfRange(row, 1, row.length);
    }
}
