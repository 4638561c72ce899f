package dev.cacheledger.protocol.maven;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.protocol.ToolCache;
import io.vertx.core.Future;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * One value for each file of a module's build. The report that follows every build has its id in place of a hash.
 * Inserts replace, since Maven saves a build again when it has taken it further.
 */
public final class MavenRoutes {
    private static final String PATH = "/maven/{namespace}/{format}/{group}/{artifact}/{hash}/{file...}";
    private static final List<String> PARTS = List.of("format", "group", "artifact", "hash", "file");
    /**
     * Names the build info that a job was served, so that it gets that build's files even if another build lands
     * meanwhile. A cookie without a path is sent back only for the folder that it came from.
     */
    private static final String COOKIE = "cacheledger-build=";

    private static final Pattern SERVED_BUILD = Pattern.compile(COOKIE + "([0-9a-f]{64})");

    private final ToolCache cache;
    private final Builds builds;

    public MavenRoutes(Ledger ledger) {
        this.cache = new ToolCache(ledger, "maven", Mode.REPLACE);
        this.builds = new Builds(ledger.blobs(), cache);
    }

    public List<Route> routes() {
        return List.of(
                Route.get(PATH, call -> call.path("file").equals(Builds.BUILD_INFO) ? buildInfo(call) : file(call)),
                Route.put(PATH, call -> cache.put(call, key(call))));
    }

    private Future<Reply> buildInfo(Call call) {
        Key key = key(call);
        return cache.get(
                cache.question(call.author(), key),
                builds.whole(call.author(), key),
                served -> succeededFuture(Reply.value(served)
                        .header("Set-Cookie", COOKIE + served.claim().digest().hex())));
    }

    private Future<Reply> file(Call call) {
        Key key = key(call);
        Matcher cookie = SERVED_BUILD.matcher(requireNonNullElse(call.header("Cookie"), ""));
        Digest build = cookie.find() ? new Digest(Digest.Algorithm.SHA256, cookie.group(1)) : null;
        return builds.filterFor(call.author(), key, build)
                .compose(filter -> cache.get(
                        cache.question(call.author(), key), filter, served -> succeededFuture(Reply.value(served))))
                .recover(ToolCache::missIfUnavailable);
    }

    private Key key(Call call) {
        return cache.key(call, PARTS.stream().collect(Collectors.toMap(name -> name, call::path)));
    }
}
