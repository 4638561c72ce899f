package dev.cacheledger.tools.bazel;

import static io.vertx.core.Future.succeededFuture;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.cacheledger.access.Permit;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Limits;
import dev.cacheledger.reapi.Subdirectories;
import io.vertx.core.Future;
import java.util.ArrayDeque;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;

/** Trees of Directory messages, each of which is a blob. */
public record Directories(Cas cas) {
    /** A larger one would not fit a gRPC message. */
    public static final int MAX_BYTES = 3 * 1024 * 1024;

    /**
     * Hands {@code visitor} each distinct directory under a root, breadth first and one at a time. Those that are missing
     * are left out. Gives false if the root is.
     */
    public Future<Boolean> walk(Permit.Read permit, SizedDigest root, Function<byte[], Future<?>> visitor) {
        Set<SizedDigest> seen = new HashSet<>(Set.of(root));
        Queue<SizedDigest> waiting = new ArrayDeque<>(seen);
        AtomicBoolean any = new AtomicBoolean();
        return Futures.repeat(() -> read(permit, waiting.remove())
                        .compose(found -> {
                            if (found.isEmpty()) {
                                return succeededFuture();
                            }
                            any.set(true);
                            childrenOf(found.get()).stream().filter(seen::add).forEach(waiting::add);
                            if (seen.size() > Limits.NEEDS) {
                                throw new BadInput(
                                        "root_digest", "has more than " + Limits.NEEDS + " directories under it");
                            }
                            return visitor.apply(found.get()).mapEmpty();
                        })
                        .map(unused -> !waiting.isEmpty()))
                .map(unused -> any.get());
    }

    private Future<Optional<byte[]>> read(Permit.Read permit, SizedDigest directory) {
        if (directory.size() > MAX_BYTES) {
            throw Refusal.tooLarge("a directory", MAX_BYTES);
        }
        return cas.read(permit, List.of(directory)).map(found -> Optional.ofNullable(found.get(directory)));
    }

    private static List<SizedDigest> childrenOf(byte[] directory) {
        try {
            return Subdirectories.parseFrom(FieldLimit.check(Subdirectories.getDescriptor(), directory))
                    .getDirectoriesList()
                    .stream()
                    .map(child -> SizedDigest.of(child.getDigest()))
                    .toList();
        } catch (InvalidProtocolBufferException e) {
            throw new BadInput("root_digest", "leads to a blob that is not a Directory");
        }
    }
}
