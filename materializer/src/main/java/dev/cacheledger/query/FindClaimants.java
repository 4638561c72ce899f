package dev.cacheledger.query;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElseGet;

import dev.cacheledger.event.Content;
import dev.cacheledger.model.Digest;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Entry;
import dev.cacheledger.state.KeyPlace;
import dev.cacheledger.state.View;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * The keys after {@code after} that have a standing claim which may need one of some blobs.
 *
 * @param blobs the {@link #hash} of each
 */
public record FindClaimants(Set<Long> blobs, @Nullable KeyPlace after) implements StateQuery<FindClaimants.Page> {
    private static final int MAX_EXAMINED = 50_000;

    /** {@code next} is null at the end. */
    public record Page(List<KeyPlace> keys, @Nullable KeyPlace next) {}

    public static long hash(Digest digest) {
        return HexFormat.fromHexDigitsToLong(digest.hex(), 0, 2 * Long.BYTES);
    }

    @Override
    public Page answer(View view) {
        List<KeyPlace> keys = new ArrayList<>();
        KeyPlace next = view.entries(
                after,
                MAX_EXAMINED,
                entry -> entry.claims().stream()
                                .noneMatch(claim ->
                                        claim.stands() && claim.latest().usesBlobs() && needsAny(view, entry, claim))
                        || keys.add(new KeyPlace(
                                entry.key().namespace(), entry.key().id())));
        return new Page(keys, next);
    }

    private boolean needsAny(View view, Entry entry, Claim claim) {
        Content content = requireNonNullElseGet(
                entry.contentOf(claim),
                () -> requireNonNull(view.content(
                        entry.key().namespace(),
                        entry.key().id(),
                        claim.latest().sequence())));
        return blobs.contains(hash(claim.digest()))
                || content.needs().stream().anyMatch(needed -> blobs.contains(hash(needed)));
    }
}
