package dev.cacheledger.protocol.turbo;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.http.Call;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.protocol.ToolCache;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One artifact for each task's hash and team. */
public final class TurboRoutes {
    private static final String BASE = "/turbo/{namespace}/v8/artifacts";
    /** Handed back with the artifact. Without its tag, a signed artifact is silently a miss. */
    private static final List<String> ECHOED =
            List.of("x-artifact-tag", "x-artifact-duration", "x-artifact-sha", "x-artifact-dirty-hash");

    private static final Predicate<String> HEADER_VALUE =
            Pattern.compile("[ -~]{1,1024}").asMatchPredicate();
    private static final int MAX_EVENTS_BYTES = 4 * 1024 * 1024;

    private final ToolCache cache;

    public TurboRoutes(Ledger ledger) {
        this.cache = new ToolCache(ledger, "turbo", Mode.KEEP_FIRST);
    }

    public List<Route> routes() {
        return List.of(
                Route.get(BASE + "/status", call -> succeededFuture(Reply.json(Map.of("status", "enabled")))),
                // The client's own tally of hits, which the ledger knows better.
                Route.post(
                        BASE + "/events", call -> call.bytes(MAX_EVENTS_BYTES).map(Reply.empty(200))),
                Route.get(BASE + "/{key}", this::get),
                Route.put(BASE + "/{key}", this::put));
    }

    private Future<Reply> get(Call call) {
        return cache.get(call, key(call), served -> {
            Map<String, String> metadata = requireNonNull(served.content()).metadata();
            Reply reply = Reply.value(served);
            metadata.forEach((name, value) -> {
                if (ECHOED.contains(name) && HEADER_VALUE.test(value)) {
                    reply.header(name, value);
                }
            });
            return succeededFuture(reply);
        });
    }

    private Future<Reply> put(Call call) {
        Map<String, String> metadata = new HashMap<>();
        for (String name : ECHOED) {
            String value = call.header(name);
            if (value != null && !value.isEmpty()) {
                metadata.put(
                        name, ToolCache.check(name, value, HEADER_VALUE, "up to 1,024 printable ASCII characters"));
            }
        }
        return cache.put(call, key(call), metadata);
    }

    private Key key(Call call) {
        String hash = ToolCache.taskHash(call);
        QueryParameters query = call.query();
        Optional<String> team = Stream.of(query.text("slug"), query.text("teamId"))
                .filter(text -> text != null && !text.isEmpty())
                .findFirst();
        return cache.key(call, team.isEmpty() ? Map.of("key", hash) : Map.of("key", hash, "team", team.get()));
    }
}
