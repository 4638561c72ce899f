package dev.cacheledger.query;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.state.KeyPlace;
import dev.cacheledger.state.View;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** What the entries after {@code after} hold, for each namespace and tool. */
public record ReadHoldings(@Nullable KeyPlace after) implements StateQuery<ReadHoldings.Page> {
    private static final int MAX_EXAMINED = 100_000;
    private static final int MAX_HOLDINGS = 1000;

    /**
     * Some entries, and the sizes of their standing claims' values.
     *
     * @param tool their {@code tool} part, or empty
     */
    public record Holding(Namespace namespace, String tool, long entries, long inlineBytes, long blobBytes) {

        public Holding plus(Holding other) {
            return new Holding(
                    namespace,
                    tool,
                    entries + other.entries,
                    inlineBytes + other.inlineBytes,
                    blobBytes + other.blobBytes);
        }
    }

    /** {@code next} is null at the end. */
    public record Page(List<Holding> holdings, @Nullable KeyPlace next) {}

    @Override
    public Page answer(View view) {
        Map<List<Object>, Holding> sums = new HashMap<>();
        KeyPlace next = view.entries(after, MAX_EXAMINED, entry -> {
            Holding one = holdingOf(entry);
            sums.merge(List.of(one.namespace, one.tool), one, Holding::plus);
            return sums.size() < MAX_HOLDINGS;
        });
        return new Page(List.copyOf(sums.values()), next);
    }

    /** A value that several claims share is stored once. */
    private static Holding holdingOf(Entry entry) {
        Set<Digest> seen = new HashSet<>();
        long inline = 0;
        long blobs = 0;
        for (Claim claim : entry.claims()) {
            long size = claim.stands() && seen.add(claim.digest()) ? claim.size() : 0;
            inline += claim.latest().usesBlobs() ? 0 : size;
            blobs += claim.latest().usesBlobs() ? size : 0;
        }
        return new Holding(entry.key().namespace(), entry.key().parts().getOrDefault("tool", ""), 1, inline, blobs);
    }
}
