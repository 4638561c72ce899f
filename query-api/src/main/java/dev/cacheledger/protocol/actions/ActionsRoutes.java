package dev.cacheledger.protocol.actions;

import dev.cacheledger.api.Problem;
import dev.cacheledger.http.Route;
import java.util.List;
import java.util.stream.Stream;

/** Both versions of the API, and what they have in common. */
public final class ActionsRoutes {
    /** sccache reads and writes this key as it starts. If the read fails it stops, and if the write does it stays read-only. */
    static final String SCCACHE_CHECK = ".sccache_check";

    static final String TAKEN = "the key has a value, or another job is saving one";

    private ActionsRoutes() {}

    public static List<Route> of(SignedUrls urls) {
        return Stream.of(urls.routes(), new RestRoutes(urls).routes(), new TwirpRoutes(urls).routes())
                .flatMap(List::stream)
                .toList();
    }

    /** The client spends half a minute on trying a 503 again, and gives up at once on a 429. */
    static int statusOf(Problem problem) {
        return problem.status() == 503 ? 429 : problem.status();
    }
}
