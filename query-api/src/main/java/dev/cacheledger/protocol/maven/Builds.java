package dev.cacheledger.protocol.maven;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cacheledger.event.Author;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.protocol.ToolCache;
import dev.cacheledger.rules.Claim;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the files of a module's builds apart. Maven uploads each file under a fixed name and then {@code buildinfo.xml},
 * which lists them, and it checks nothing that it downloads. So a build info is served only while all its files are
 * there, and a file only if the reader's build info lists its hash.
 */
final class Builds {
    static final String BUILD_INFO = "buildinfo.xml";

    private record Build(Claim claim, BuildInfo info) {}

    private record Hashed(Digest value, String function) {}

    private final Blobs blobs;
    private final ToolCache cache;
    private final Cache<Digest, BuildInfo> parsed = Caffeine.newBuilder()
            .maximumWeight(20_000)
            .weigher((Digest value, BuildInfo info) -> 1 + info.files().size())
            .build();
    private final Cache<Hashed, String> hashes =
            Caffeine.newBuilder().maximumSize(20_000).build();

    Builds(Blobs blobs, ToolCache cache) {
        this.blobs = blobs;
        this.cache = cache;
    }

    /** Accepts a build info, under the key {@code info}, whose build can be restored whole. */
    ValueFilter whole(Author reader, Key info) {
        return served -> parse(served)
                .compose(build -> build.info.restorable()
                        ? Futures.each(
                                        List.copyOf(build.info.files().keySet()),
                                        16,
                                        name -> cache.peek(reader, sibling(info, name), partOf(build, name)))
                                .map(files -> files.stream().allMatch(Optional::isPresent))
                        : succeededFuture(false));
    }

    /**
     * Accepts the upload of {@code file} that belongs to the reader's build.
     *
     * @param served the build info that the reader was served, or null to take the one that it would be served now
     */
    Future<ValueFilter> filterFor(Author reader, Key file, @Nullable Digest served) {
        Key info = sibling(file, BUILD_INFO);
        String name = requireNonNull(file.parts().get("file"));
        ValueFilter wanted = served == null
                ? whole(reader, info)
                : candidate -> succeededFuture(candidate.claim().digest().equals(served));
        AtomicReference<Build> chosen = new AtomicReference<>();
        return cache.peek(
                        reader,
                        info,
                        candidate ->
                                parse(candidate).onSuccess(chosen::set).compose(unused -> wanted.accepts(candidate)))
                .compose(found -> {
                    if (found.isEmpty()) {
                        boolean noBuildYet = served == null && chosen.get() == null;
                        return succeededFuture(noBuildYet ? ValueFilter.ANY : unused -> succeededFuture(false));
                    }
                    Build build = requireNonNull(chosen.get());
                    ValueFilter filter = partOf(build, name);
                    return !build.info.equals(BuildInfo.UNKNOWN)
                            ? succeededFuture(filter)
                            : cache.peek(reader, file, filter).map(own -> own.isPresent() ? filter : ValueFilter.ANY);
                });
    }

    /** Without a hash to go by, a build's file is the last that its writer uploaded before the build info. */
    private ValueFilter partOf(Build build, String name) {
        BuildInfo.File listed = build.info.files().get(name);
        String function = build.info.hashFunction();
        return served -> {
            Claim claim = served.claim();
            if (listed != null && listed.size() != claim.size()) {
                return succeededFuture(false);
            } else if (listed != null && FileHashes.supports(function)) {
                return hash(served, function).map(listed.hash()::equals);
            }
            return succeededFuture(claim.writer().equals(build.claim.writer())
                    && !claim.stamp().time().isAfter(build.claim.latest().time()));
        };
    }

    private Future<Build> parse(Served served) {
        Claim claim = served.claim();
        return remember(
                        parsed,
                        claim.digest(),
                        () -> claim.size() > BuildInfo.MAX_BYTES ? BuildInfo.UNKNOWN : BuildInfo.parse(served.stream()))
                .map(info -> new Build(claim, info));
    }

    private Future<String> hash(Served served, String function) {
        return remember(
                hashes,
                new Hashed(served.claim().digest(), function),
                () -> FileHashes.hash(function, served.stream()));
    }

    private <K, V> Future<V> remember(Cache<K, V> known, K key, Callable<V> work) {
        V value = known.getIfPresent(key);
        return value != null ? succeededFuture(value) : blobs.blocking(work).onSuccess(found -> known.put(key, found));
    }

    private static Key sibling(Key key, String file) {
        Map<String, String> parts = new HashMap<>(key.parts());
        parts.put("file", file);
        return new Key(key.namespace(), parts);
    }
}
