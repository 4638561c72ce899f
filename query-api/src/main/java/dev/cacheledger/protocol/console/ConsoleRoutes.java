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
            approval.js overview.js search.js entry.js reviews.js conflicts.js invalidate.js sign-in.js
            """;

    private static final Map<String, String> TYPES = Map.of(
            "html", "text/html; charset=utf-8",
            "css", "text/css; charset=utf-8",
            "js", "text/javascript; charset=utf-8",
            "svg", "image/svg+xml");

    private ConsoleRoutes() {}

    public static List<Route> of() {
        Asset page = Asset.read("index.html");
        Map<String, Asset> assets =
                Stream.of(FILES.split("\\s+")).collect(Collectors.toUnmodifiableMap(name -> name, Asset::read));
        return Stream.of(
                        Route.get("/", page::answer),
                        Route.get(
                                "/console/{file}",
                                call -> find(assets, call.path("file")).answer(call)))
                .map(route -> route.asPublic()
                        .always("Content-Security-Policy", POLICY)
                        .always("Referrer-Policy", "same-origin")
                        .always("Cache-Control", "no-cache"))
                .toList();
    }

    private static Asset find(Map<String, Asset> assets, String name) {
        Asset asset = assets.get(name);
        if (asset == null) {
            throw new HttpRefusal(404, "the console has no file " + Text.quote(name) + "; it is at /", Map.of());
        }
        return asset;
    }

    private static final class Asset {
        private final String type;
        private final byte[] bytes;
        private final String tag;

        private Asset(String type, byte[] bytes) {
            this.type = type;
            this.bytes = bytes;
            this.tag = '"' + Digest.of(bytes).hex() + '"';
        }

        static Asset read(String name) {
            String type = requireNonNull(TYPES.get(name.substring(name.lastIndexOf('.') + 1)), name);
            return new Asset(type, Resources.read(ConsoleRoutes.class, name));
        }

        Future<Reply> answer(Call call) {
            Reply reply = tag.equals(call.header("If-None-Match")) ? Reply.empty(304) : Reply.bytes(200, type, bytes);
            return succeededFuture(reply.header("ETag", tag));
        }
    }
}
