package dev.cacheledger.protocol.maven;

import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Mode;
import dev.cacheledger.protocol.ToolCache;
import java.util.List;
import java.util.stream.Collectors;

/** One value for each file of a module's build. The report that follows every build has its id in place of a hash. */
public final class MavenRoutes {
    private static final List<String> PARTS = List.of("format", "group", "artifact", "hash", "file");

    private MavenRoutes() {}

    public static List<Route> of(Ledger ledger) {
        return new ToolCache(ledger, "maven", Mode.KEEP_FIRST)
                .routes(
                        "/maven/{namespace}/{format}/{group}/{artifact}/{hash}/{file...}",
                        call -> PARTS.stream().collect(Collectors.toMap(name -> name, call::path)));
    }
}
