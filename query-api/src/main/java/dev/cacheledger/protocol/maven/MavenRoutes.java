package dev.cacheledger.protocol.maven;

import dev.cacheledger.http.Call;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.protocol.ToolCache;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** One value for each file of a module's build. The report that follows every build has its id in place of a hash. */
public final class MavenRoutes {
    private static final String PATH = "/maven/{namespace}/{format}/{group}/{artifact}/{hash}/{file...}";

    private final ToolCache cache;

    public MavenRoutes(Ledger ledger) {
        this.cache = new ToolCache(ledger, "maven", Mode.KEEP_FIRST);
    }

    public List<Route> routes() {
        return List.of(
                Route.get(PATH, call -> cache.get(call, key(call))),
                Route.put(PATH, call -> cache.put(call, key(call))));
    }

    private Key key(Call call) {
        return cache.key(
                call,
                Stream.of("format", "group", "artifact", "hash", "file")
                        .collect(Collectors.toMap(name -> name, call::path)));
    }
}
