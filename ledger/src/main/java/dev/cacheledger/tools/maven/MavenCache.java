package dev.cacheledger.tools.maven;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cacheledger.access.Permit;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.tools.ToolCache;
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
 * there, and a file only if the reader's build info lists its hash. Inserts replace, since Maven saves a build again
 * when it has taken it further.
 */
public final class MavenCache {
    private static final String BUILD_INFO = "buildinfo.xml";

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

    public MavenCache(Ledger ledger) {
        this.blobs = ledger.blobs();
        this.cache = new ToolCache(ledger, "maven", Mode.REPLACE);
    }

    public static boolean isBuildInfo(Map<String, String> parts) {
        return BUILD_INFO.equals(parts.get("file"));
    }

    /** {@code build} is the build info that the reader was served, or null for the one that it would be served now. */
    public Future<Optional<Served>> get(Permit.Read permit, Map<String, String> parts, @Nullable Digest build) {
        return (isBuildInfo(parts) ? succeededFuture(whole(permit, parts)) : filterFor(permit, parts, build))
                .compose(filter -> cache.get(permit, parts, filter))
                .recover(ToolCache::missIfUnavailable);
    }

    public Future<Outcome> put(Permit.Write permit, Map<String, String> parts, Body body) {
        return cache.put(permit, parts, body);
    }

    /** Accepts a build info whose build can be restored whole. */
    private ValueFilter whole(Permit.Read permit, Map<String, String> info) {
        return served -> parse(served)
                .compose(build -> build.info.restorable()
                        ? Futures.each(
                                        List.copyOf(build.info.files().keySet()),
                                        16,
                                        name -> cache.has(permit, sibling(info, name), partOf(build, name)))
                                .map(present -> !present.contains(false))
                        : succeededFuture(false));
    }

    /** Accepts the upload of {@code file} that belongs to the reader's build. */
    private Future<ValueFilter> filterFor(Permit.Read permit, Map<String, String> file, @Nullable Digest served) {
        Map<String, String> info = sibling(file, BUILD_INFO);
        ValueFilter wanted = served == null
                ? whole(permit, info)
                : candidate -> succeededFuture(candidate.claim().digest().equals(served));
        AtomicReference<Build> chosen = new AtomicReference<>();
        return cache.has(
                        permit,
                        info,
                        candidate ->
                                parse(candidate).onSuccess(chosen::set).compose(unused -> wanted.accepts(candidate)))
                .compose(found -> {
                    Build build = chosen.get();
                    if (!found || build == null) {
                        boolean noBuildYet = served == null && build == null;
                        return succeededFuture(noBuildYet ? ValueFilter.ANY : unused -> succeededFuture(false));
                    }
                    ValueFilter filter = partOf(build, requireNonNull(file.get("file")));
                    return build.info.equals(BuildInfo.UNKNOWN)
                            ? cache.has(permit, file, filter).map(own -> own ? filter : ValueFilter.ANY)
                            : succeededFuture(filter);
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
                        () -> claim.size() > BuildInfo.MAX_BYTES
                                ? BuildInfo.UNKNOWN
                                : BuildInfo.parse(served.value().stream()))
                .map(info -> new Build(claim, info));
    }

    private Future<String> hash(Served served, String function) {
        return remember(
                hashes,
                new Hashed(served.claim().digest(), function),
                () -> FileHashes.hash(function, served.value().stream()));
    }

    private <K, V> Future<V> remember(Cache<K, V> known, K key, Callable<V> work) {
        V value = known.getIfPresent(key);
        return value != null ? succeededFuture(value) : blobs.blocking(work).onSuccess(found -> known.put(key, found));
    }

    private static Map<String, String> sibling(Map<String, String> key, String file) {
        Map<String, String> parts = new HashMap<>(key);
        parts.put("file", file);
        return parts;
    }
}
