package dev.cacheledger.node;

import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.protocol.bazel.BazelRoutes;
import dev.cacheledger.protocol.ccache.CcacheRoutes;
import dev.cacheledger.protocol.gradle.GradleRoutes;
import dev.cacheledger.protocol.maven.MavenRoutes;
import dev.cacheledger.protocol.nx.NxRoutes;
import dev.cacheledger.protocol.sha.ShaRoutes;
import dev.cacheledger.protocol.turbo.TurboRoutes;
import java.util.List;
import java.util.stream.Stream;

/** The protocols of the build tools. */
final class Protocols {
    private Protocols() {}

    static List<Route> buildTools(Ledger ledger) {
        return Stream.of(
                        new BazelRoutes(ledger).routes(),
                        new CcacheRoutes(ledger).routes(),
                        new GradleRoutes(ledger).routes(),
                        new MavenRoutes(ledger).routes(),
                        new NxRoutes(ledger).routes(),
                        new ShaRoutes(ledger).routes(),
                        new TurboRoutes(ledger).routes())
                .flatMap(List::stream)
                .toList();
    }
}
