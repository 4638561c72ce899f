package dev.cacheledger.protocol.dav;

import static io.vertx.core.Future.succeededFuture;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.access.Permit;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.protocol.ToolReplies;
import dev.cacheledger.tools.ToolCache;
import io.vertx.core.Future;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;

/** Folders are only a part of a path's text, so every one exists, and none can be listed. */
public record DavRoutes(ToolCache cache) {
    private static final String ROOT = "/dav/{namespace}";
    private static final String PATH = ROOT + "/{path...}";

    private static final String PROPERTIES = """
            <?xml version="1.0" encoding="utf-8"?>
            <D:multistatus xmlns:D="DAV:"><D:response><D:href>%s</D:href><D:propstat><D:prop>\
            <D:getlastmodified>%s</D:getlastmodified>%s</D:prop>\
            <D:status>HTTP/1.1 200 OK</D:status></D:propstat></D:response></D:multistatus>
            """;

    public List<Route> routes() {
        List<Route> routes = new ArrayList<>();
        for (String folder : List.of(ROOT, PATH)) {
            // sccache does not start if it cannot read this file, and stays read-only if it cannot write it.
            routes.add(Route.get(folder + "/.sccache_check", call -> succeededFuture(Reply.empty(404)))
                    .asPublic());
            routes.add(Route.put(folder + "/.sccache_check", call -> succeededFuture(Reply.empty(200)))
                    .asPublic());
            routes.add(Route.of("MKCOL", folder, call -> succeededFuture(Reply.empty(201)))
                    .asPublic());
            routes.add(Route.of("PROPFIND", folder, this::describe).asPublic());
        }
        // Metro fails on any answer but a hit or a 404.
        routes.add(Route.get(PATH, call -> ToolReplies.download(cache.get(call.reader(), key(call), ValueFilter.ANY)))
                .refusingWith(failure -> ToolReplies.refuse(failure, 404)));
        routes.add(Route.put(PATH, call -> ToolReplies.upload(cache.put(call.writer(), key(call), call.body()))));
        routes.add(Route.delete(
                PATH, call -> cache.delete(call.writer(), key(call)).map(Reply.empty(200))));
        return routes;
    }

    /** Every folder gets the same answer, which needs no grant. The request's XML is not read. */
    private Future<Reply> describe(Call call) {
        if (!call.has("path") || call.rawPath().endsWith("/")) {
            return succeededFuture(properties(call, Instant.EPOCH, "<D:resourcetype><D:collection/></D:resourcetype>"));
        }
        return ToolReplies.download(
                cache.get(new Permit.Probe(call.caller(), call.namespace()), key(call), ValueFilter.ANY), served -> {
                    served.close();
                    return properties(
                            call,
                            served.claim().createdAt(),
                            "<D:resourcetype/><D:getcontentlength>"
                                    + served.claim().size() + "</D:getcontentlength>");
                });
    }

    private static Reply properties(Call call, Instant modified, String more) {
        String href = Pattern.compile("[^\\w/.%~-]")
                .matcher(call.rawPath())
                .replaceAll(unsafe -> "%%%02X".formatted((int) unsafe.group().charAt(0)));
        String date = DateTimeFormatter.ofPattern("EEE, dd MMM yyyy HH:mm:ss 'GMT'", Locale.US)
                .format(modified.atOffset(ZoneOffset.UTC));
        return Reply.bytes(
                207, "application/xml", PROPERTIES.formatted(href, date, more).getBytes(UTF_8));
    }

    /** The first segment is a part of its own, by which one tool's entries can be selected. */
    private static Map<String, String> key(Call call) {
        String path = ToolReplies.path(call.path("path"));
        int slash = path.indexOf('/');
        return slash < 0
                ? Map.of("path", path)
                : Map.of("folder", path.substring(0, slash), "path", path.substring(slash + 1));
    }
}
