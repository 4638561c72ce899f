package dev.cacheledger.event;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Withdraws the claims and redirects that match a selector and precede it in the log.
 *
 * @param all must be true for the selector that matches everything, so that it is never sent by accident
 * @param purge whether reads of the past must not serve the values either
 * @param slices set on import, where a selector keeps to the keys of the partition that it was read from
 */
public record Invalidate(
        Namespace namespace,
        Selector selector,
        boolean all,
        boolean purge,
        @Nullable String reason,
        List<Slice> slices) implements Change {
    private static final int MAX_SLICES = 64;

    /** The keys of one partition of a log. */
    public record Slice(int partition, int partitions) {
        public Slice {
            if (partition < 0 || partition >= partitions) {
                throw new BadInput("slices", "there is no partition " + partition + " among " + partitions);
            }
        }
    }

    public Invalidate {
        if (!all && selector.equals(Selector.ANY)) {
            throw new BadInput(
                    "selector", "is empty; name an id, parts, writer, run, labels, digest or times, or set all");
        }
        if (reason != null) {
            Text.check("reason", reason, Limits.NOTE_BYTES);
        }
        if (slices.size() > MAX_SLICES) {
            throw new BadInput("slices", "the limit is " + MAX_SLICES);
        }
        slices = List.copyOf(slices);
    }

    public static Invalidate of(Namespace namespace, Selector selector, @Nullable String reason) {
        return new Invalidate(namespace, selector, false, false, reason, List.of());
    }

    @Internal
    public static Invalidate purging(Namespace namespace, Selector selector, @Nullable String reason) {
        return new Invalidate(namespace, selector, false, true, reason, List.of());
    }

    @Internal
    public Invalidate within(Slice slice) {
        return new Invalidate(
                namespace,
                selector,
                all,
                purge,
                reason,
                Stream.concat(slices.stream(), Stream.of(slice)).distinct().toList());
    }

    @Override
    public @Nullable KeyId id() {
        return selector.id();
    }

    @Internal
    public boolean covers(Key key) {
        return namespace.equals(key.namespace())
                && selector.covers(key)
                && slices.stream().allMatch(slice -> key.id().partition(slice.partitions) == slice.partition);
    }

    @Internal
    @Override
    public Kind kind() {
        return Kind.INVALIDATE;
    }
}
