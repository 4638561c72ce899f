package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Times;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds entries of the Actions cache by how their {@code key} part starts, newest first. An entry has a row for each scope that
 * its claims are confined to, with the time of the latest. Withdrawn claims count too, so each entry is checked again.
 */
public record PrefixIndex(
        Namespace namespace, String version, @Nullable String scope) {
    public static final String TOOL = "actions";
    public static final String KEY = "key";
    public static final String VERSION = "version";

    /** Of more keys under one prefix, only the first in the order of their text are looked at. */
    private static final int MAX_ROWS = 200_000;
    /** The search gives up after this many entries with no live claim. */
    private static final int MAX_ENTRIES = 2000;

    /** An entry, and when its claim was made. */
    public record Match(String key, Instant time) {
        public static final Comparator<Match> NEWEST_FIRST =
                Comparator.comparing(Match::time).thenComparing(Match::key).reversed();
    }

    private record Listed(KeyId id, Instant time) {}

    /** The newest entries under a prefix that have a live claim confined to exactly this scope. */
    public List<Match> newest(View view, String prefix, Instant now, int limit) {
        List<Listed> listed = new ArrayList<>();
        byte[] first = rowKey(prefix, new byte[0]);
        try (Rows rows = view.tables().scan(Table.PREFIXES, first, RowKeys.lastUnder(first))) {
            while (rows.hasNext() && listed.size() < MAX_ROWS) {
                Row row = rows.next();
                listed.add(new Listed(RowKeys.idIn(row.key()), new Unpacker(row.value()).time()));
            }
        }
        return listed.stream()
                .sorted(Comparator.comparing(Listed::time).reversed())
                .limit(MAX_ENTRIES)
                .flatMap(one -> Stream.ofNullable(view.entry(namespace, one.id))
                        .filter(entry -> entry.claims().stream()
                                .anyMatch(claim -> claim.liveAt(now) && Objects.equals(claim.confinement(), scope)))
                        .map(entry ->
                                new Match(requireNonNull(entry.key().parts().get(KEY)), one.time)))
                .filter(match -> match.key.startsWith(prefix))
                .limit(limit)
                .toList();
    }

    /** Keeps the rows of an entry in step with it. */
    static void update(Batch batch, @Nullable Entry before, @Nullable Entry after) {
        Map<Bytes, Instant> old = rowsOf(before);
        rowsOf(after).forEach((key, time) -> {
            if (!time.equals(old.remove(key))) {
                batch.put(Table.PREFIXES, key.toArray(), new Packer().time(time).toArray());
            }
        });
        old.keySet().forEach(key -> batch.delete(Table.PREFIXES, key.toArray()));
    }

    private static Map<Bytes, Instant> rowsOf(@Nullable Entry entry) {
        Map<Bytes, Instant> rows = new HashMap<>();
        Map<String, String> parts = entry == null ? Map.of() : entry.key().parts();
        String key = parts.get(KEY);
        String version = parts.get(VERSION);
        if (entry != null && key != null && version != null && parts.size() == 3 && TOOL.equals(parts.get("tool"))) {
            byte[] end = ByteBuffer.allocate(1 + KeyId.BYTES)
                    .put((byte) 0)
                    .put(entry.key().id().bytes())
                    .array();
            for (Claim claim : entry.claims()) {
                PrefixIndex index = new PrefixIndex(entry.key().namespace(), version, claim.confinement());
                rows.merge(Bytes.of(index.rowKey(key, end)), claim.stamp().time(), Times::later);
            }
        }
        return rows;
    }

    private byte[] rowKey(String text, byte[] end) {
        byte[] hash = new Packer()
                .text(namespace.name())
                .text(version)
                .optional(scope, Packer::text)
                .hash();
        byte[] middle = text.getBytes(UTF_8);
        return ByteBuffer.allocate(hash.length + middle.length + end.length)
                .put(hash)
                .put(middle)
                .put(end)
                .array();
    }
}
