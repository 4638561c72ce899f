package dev.cacheledger.protocol.maven;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.model.Digest;
import dev.cacheledger.protocol.ToolReplies;
import dev.cacheledger.tools.maven.MavenCache;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * One value for each file of a module's build. The report that follows every build has its id in place of a hash.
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

    private MavenRoutes() {}

    public static List<Route> of(MavenCache cache) {
        return List.of(
                Route.get(
                        PATH,
                        call -> ToolReplies.download(
                                cache.get(call.reader(), key(call), servedBuild(call)), served -> hit(call, served))),
                Route.put(PATH, call -> ToolReplies.upload(cache.put(call.writer(), key(call), call.body()))));
    }

    private static Reply hit(Call call, Served served) {
        String cookie = COOKIE + served.claim().digest().hex();
        return Reply.value(served.value()).header("Set-Cookie", MavenCache.isBuildInfo(key(call)) ? cookie : null);
    }

    private static @Nullable Digest servedBuild(Call call) {
        Matcher cookie = SERVED_BUILD.matcher(requireNonNullElse(call.header("Cookie"), ""));
        return cookie.find() ? new Digest(Digest.Algorithm.SHA256, cookie.group(1)) : null;
    }

    private static Map<String, String> key(Call call) {
        return PARTS.stream().collect(Collectors.toMap(name -> name, call::path));
    }
}
