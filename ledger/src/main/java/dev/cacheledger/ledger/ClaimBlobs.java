package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.blob.Blob;
import dev.cacheledger.blob.BlobInfo;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.blob.Upload;
import dev.cacheledger.event.Content;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Resolution;
import io.vertx.core.Future;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The blobs of a claim, taken together: its value, unless that is inline, and all that it needs. */
public record ClaimBlobs(Blobs blobs) {

    /** Every place where a claim's blobs may be. */
    public static Set<BlobKey> keysOf(Namespace namespace, @Nullable String scope, Content content) {
        return Stream.concat(Stream.of(content.digest()), content.needs().stream())
                .map(digest -> new BlobKey(namespace, scope, digest))
                .flatMap(key -> Stream.of(key, key.unscoped()))
                .collect(Collectors.toSet());
    }

    /** The winner's value, provided that all of its claim's blobs are there. This counts as a use of them. */
    Future<Optional<Value>> open(Resolution.Found found, Content content) {
        BlobKey value = valueKey(found, content);
        Bytes inline = content.inline();
        Future<Boolean> needs = content.needs().isEmpty()
                ? succeededFuture(true)
                : blobs.blocking(() -> hasNeeds(value, content, blobs.store::promiseEach));
        return needs.compose(present -> !present || inline != null
                ? succeededFuture(Optional.ofNullable(present ? inline : null).<Value>map(Value.InMemory::new))
                : blobs.open(value).map(blob -> {
                    if (blob.isPresent() && blob.get().size() != content.size()) {
                        blob.get().close();
                        return Optional.<Value>empty();
                    }
                    return blob;
                }));
    }

    /** Whether all of a claim's blobs are there. This does not count as a use. */
    Future<Boolean> findAll(Namespace namespace, Claim claim, Content content) {
        return content.usesBlobs()
                ? blobs.blocking(() -> hasAll(
                        new BlobKey(namespace, claim.scope(), content.digest()),
                        content,
                        keys -> blobs.store.each(keys, blobs.store::find)))
                : succeededFuture(true);
    }

    private static BlobKey valueKey(Resolution.Found found, Content content) {
        return new BlobKey(
                found.source().key().namespace(), found.winner().claim().scope(), content.digest());
    }

    Future<Boolean> promiseAll(Namespace namespace, Claim claim, Content content) {
        return blobs.blocking(() ->
                hasAll(new BlobKey(namespace, claim.scope(), content.digest()), content, blobs.store::promiseEach));
    }

    /** Copies those of {@code keys} that are in a scope to where every reader finds them. */
    Future<Boolean> unscope(Set<BlobKey> keys) {
        return blobs.blocking(() -> {
            for (BlobKey key : keys) {
                Optional<Blob> scoped = key.scope() == null ? Optional.empty() : blobs.store.openWhole(key);
                if (scoped.isPresent()) {
                    try (Blob blob = scoped.get();
                            Upload copy = blobs.staging.begin(key.digest().algorithm())) {
                        copy.copy(blob.stream(), Long.MAX_VALUE);
                        blobs.store.put(key.unscoped(), copy);
                    }
                }
            }
            return true;
        });
    }

    /** Says what is known of each of some blobs. */
    interface Probe {
        List<Optional<BlobInfo>> of(List<BlobKey> keys) throws IOException;
    }

    /** Looks for each blob in its scope, and then outside of it. */
    static List<Optional<BlobInfo>> ofEither(List<BlobKey> keys, Probe probe) throws IOException {
        List<Optional<BlobInfo>> found = new ArrayList<>(probe.of(keys));
        List<Integer> unfound = IntStream.range(0, keys.size())
                .filter(i -> found.get(i).isEmpty() && keys.get(i).scope() != null)
                .boxed()
                .toList();
        Iterator<Optional<BlobInfo>> outside = probe.of(
                        unfound.stream().map(i -> keys.get(i).unscoped()).toList())
                .iterator();
        unfound.forEach(i -> found.set(i, outside.next()));
        return found;
    }

    private static boolean hasAll(BlobKey value, Content content, Probe probe) throws IOException {
        return (content.inline() != null
                        || ofEither(List.of(value), probe)
                                .get(0)
                                .filter(info -> info.size() == content.size())
                                .isPresent())
                && hasNeeds(value, content, probe);
    }

    private static boolean hasNeeds(BlobKey value, Content content, Probe probe) throws IOException {
        return hasAll(
                content.needs().stream()
                        .map(needed -> new BlobKey(value.namespace(), value.scope(), needed))
                        .toList(),
                probe);
    }

    static boolean hasAll(List<BlobKey> keys, Probe probe) throws IOException {
        return ofEither(keys, probe).stream().allMatch(Optional::isPresent);
    }
}
