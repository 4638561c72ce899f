package dev.cacheledger.protocol.console;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.http.Call;
import dev.cacheledger.http.HttpRefusal;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Resources;
import dev.cacheledger.http.Route;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import io.vertx.core.Future;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Serves a fixed set of files from memory. They hold nothing of any namespace, so they need no token. */
public final class ConsoleRoutes {
    /** Trusted Types with no policy make the browser refuse every way of parsing a string as HTML. */
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
            + "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
            + "require-trusted-types-for 'script'; trusted-types 'none'";

    private static final String FILES = """
            console.css icon.svg
            app.js api.js session.js dom.js format.js words.js widgets.js lists.js query.js chart.js value.js report.js
            approval.js overview.js search.js entry.js reviews.js conflicts.js disk.js invalidate.js sign-in.js
            runs.js run.js graph.js outputs.js cascade.js
            """;

    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "svg", "image/svg+xml");

    private ConsoleRoutes() {}

    public static List<Route> of() {
        Map<String, Function<Call, Future<Reply>>> assets = Stream.of(FILES.split("\\s+"))
                .collect(Collectors.toUnmodifiableMap(name -> name, ConsoleRoutes::asset));

        return Stream.of(Route.get("/", asset("index.html")), Route.get("/console/{file}", call -> serve(assets, call)))
                .map(route -> route.asPublic()
                        .always("Content-Security-Policy", POLICY)
                        .always("Referrer-Policy", "same-origin")
                        .always("Cache-Control", "no-cache"))
                .toList();
    }

    private static Future<Reply> serve(Map<String, Function<Call, Future<Reply>>> assets, Call call) {
        String name = call.path("file");
        if (!assets.containsKey(name)) {
            throw new HttpRefusal(404, "the console has no file " + Text.quote(name) + "; it is at /", Map.of());
        }
        return assets.get(name).apply(call);
    }

    /** Reads a file now, and gives the handler that serves it. */
    private static Function<Call, Future<Reply>> asset(String name) {
        String type = requireNonNull(TYPES.get(name.substring(name.lastIndexOf('.') + 1)), name);
        byte[] bytes = Resources.read(ConsoleRoutes.class, name);
        String tag = '"' + Digest.of(bytes).hex() + '"';
        return call -> {
            Reply reply = tag.equals(call.header("If-None-Match")) ? Reply.empty(304) : Reply.bytes(200, type, bytes);
            return succeededFuture(reply.header("ETag", tag));
        };
    }
}
