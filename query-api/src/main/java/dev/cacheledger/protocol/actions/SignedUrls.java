package dev.cacheledger.protocol.actions;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Permit;
import dev.cacheledger.access.Tickets;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Value;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.protocol.ToolReplies;
import dev.cacheledger.tools.actions.ActionsCache;
import dev.cacheledger.tools.actions.ActionsUploads;
import dev.cacheledger.tools.actions.Reservation;
import dev.cacheledger.tools.actions.UploadParts;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The URLs that clients take for Azure's. Each carries its own authority, over one entry, in the parameter that they mask in logs. */
public record SignedUrls(
        ActionsCache cache, ActionsUploads uploads, Tickets<ActionsCache.Hit> reads, Tickets<Reservation> writes) {
    private static final String PATH = "/actions/{namespace}/blobs/entry";
    private static final Duration DOWNLOAD_LIFE = Duration.ofMinutes(10);
    private static final Pattern RANGE = Pattern.compile("bytes=(\\d{1,18})-(\\d{0,18})");

    List<Route> routes() {
        // BuildKit crashes on an answer without this header.
        return List.of(
                Route.get(PATH, this::download).asPublic(),
                Route.put(PATH, this::upload).asPublic().always("x-ms-request-id", "0"));
    }

    String toDownload(Call call, ActionsCache.Hit hit) {
        return url(call, hit.namespace(), reads.issue(call.caller(), hit, DOWNLOAD_LIFE));
    }

    String toUpload(Call call, Reservation reservation) {
        return url(call, reservation.namespace(), writes.issue(call.caller(), reservation, UploadParts.LONGEST_UPLOAD));
    }

    private static String url(Call call, Namespace namespace, String ticket) {
        return call.baseUrl() + PATH.replace("{namespace}", namespace.name()) + "?sig=" + ticket;
    }

    private Future<Reply> download(Call call) {
        Tickets.Redeemed<ActionsCache.Hit> ticket = reads.redeem(call.query().required("sig"));
        Matcher range = RANGE.matcher(
                requireNonNullElse(call.header("x-ms-range"), requireNonNullElse(call.header("Range"), "")));
        return ToolReplies.download(
                cache.open(new Permit.Read(ticket.caller(), ticket.subject().namespace()), ticket.subject()),
                served -> range.matches() ? part(served.value(), range) : Reply.value(served.value()));
    }

    private static Reply part(Value value, Matcher range) {
        long size = value.size();
        long first = Long.parseLong(range.group(1));
        long last = range.group(2).isEmpty() ? size - 1 : Math.min(size - 1, Long.parseLong(range.group(2)));
        if (first > last) {
            value.close();
            return Reply.empty(416).header("Content-Range", "bytes */" + size);
        }
        return Reply.range(206, value, first, last - first + 1)
                .header("Content-Range", "bytes " + first + "-" + last + "/" + size);
    }

    private Future<Reply> upload(Call call) {
        QueryParameters query = call.query();
        Tickets.Redeemed<Reservation> ticket = writes.redeem(query.required("sig"));
        Reservation upload = ticket.subject();
        Permit.Write permit = new Permit.Write(ticket.caller(), upload.namespace(), null);
        Call granted = call.granted();
        Future<?> stored = switch (requireNonNullElse(query.text("comp"), "")) {
            case "" -> uploads.putAt(permit, upload, 0, granted.body());
            case "block" -> uploads.putBlock(permit, upload, query.required("blockid"), granted.body());
            case "blocklist" ->
                granted.bytes(BlockList.MAX_BYTES)
                        .compose(xml -> uploads.putBlockList(permit, upload, BlockList.parse(xml)));
            default -> throw new BadInput("comp", "must be block or blocklist");
        };
        return stored.map(Reply.empty(201));
    }
}
