package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Words;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.function.BiConsumer;

/** A hash of all that a partition has folded. */
public final class StateDigest {
    private StateDigest() {}

    /** Hashes every row, in order, and shows each to {@code visitor} on the way. */
    public static Digest of(TableReader tables, BiConsumer<Table, Row> visitor) {
        MessageDigest hash = Digest.Algorithm.SHA256.start();
        for (Table table : Table.FOLDED) {
            try (Rows rows = tables.scan(table)) {
                rows.forEachRemaining(row -> {
                    hash.update(new Packer()
                            .constant(table)
                            .bytes(row.key())
                            .bytes(row.value())
                            .toArray());
                    visitor.accept(table, row);
                });
            }
        }
        return Digest.Algorithm.SHA256.finish(hash);
    }

    /** One digest for a ledger, from those of its partitions in order. */
    public static Digest combine(List<Digest> partitions) {
        return Digest.of(new Packer().list(partitions, Packer::digest).toArray());
    }

    /** What a row is about, for a person. */
    public static String describe(Table table, byte[] key) {
        int entryKey = table == Table.ENTRIES ? key.length : table == Table.HISTORY ? key.length - Long.BYTES : 0;
        if (entryKey > KeyId.BYTES + 1) {
            String namespace = new String(key, 0, entryKey - KeyId.BYTES - 1, US_ASCII);
            return (table == Table.ENTRIES ? "the entry " : "an event of ") + RowKeys.idIn(Arrays.copyOf(key, entryKey))
                    + " in " + Text.escape(namespace);
        }
        return "the row " + HexFormat.of().formatHex(key) + " of " + Words.of(table);
    }
}
