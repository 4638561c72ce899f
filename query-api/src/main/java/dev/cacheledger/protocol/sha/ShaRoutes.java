package dev.cacheledger.protocol.sha;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.access.Permit;
import dev.cacheledger.api.DirectoryEntry;
import dev.cacheledger.event.Signature;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.StrictJson;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.protocol.ToolReplies;
import dev.cacheledger.tools.BlobCache;
import dev.cacheledger.tools.ShaDirectoryCache;
import io.vertx.core.Future;
import java.util.List;
import java.util.stream.Stream;

/** Files by their SHA-512, and a directory of signed entries about them. */
public final class ShaRoutes {
    private static final String DIRECTORY = "/shadir/{namespace}/{key...}";
    private static final int MAX_PAIR_BYTES = 64 * 1024;

    private ShaRoutes() {}

    /** The protocol's client reads an empty body unless the connection is closed after every answer. */
    public static List<Route> of(BlobCache files, ShaDirectoryCache directory) {
        return Stream.of(
                        Route.post(
                                "/shacache/{namespace}",
                                call -> files.put(call.writer(), Digest.Algorithm.SHA512, call.body())
                                        .map(digest -> Reply.text(201, digest.hex()))),
                        Route.get(
                                "/shacache/{namespace}/{key}",
                                call -> ToolReplies.download(
                                        files.get(call.reader(), new Digest(Digest.Algorithm.SHA512, call.path("key"))),
                                        Reply::value)),
                        Route.put(DIRECTORY, call -> add(directory, call)),
                        Route.post(DIRECTORY, call -> add(directory, call)),
                        Route.get(
                                DIRECTORY,
                                call -> ToolReplies.download(
                                        directory.list(call.reader(), call.path("key")), ShaRoutes::pairs)))
                .map(route -> route.always("Connection", "close"))
                .toList();
    }

    private static Future<Reply> add(ShaDirectoryCache directory, Call call) {
        Permit.Write permit = call.writer();
        return call.bytes(MAX_PAIR_BYTES).compose(body -> {
            JsonNode pair = StrictJson.read(body, JsonNode.class);
            if (!pair.isArray()
                    || pair.size() != 2
                    || !pair.get(0).isTextual()
                    || !pair.get(1).isTextual()) {
                throw new BadInput(
                        "body", "must be two strings in an array: the metadata's JSON, and its signature in Base64");
            }
            DirectoryEntry entry = DirectoryEntry.parse(pair.get(0).textValue());
            Bytes signature = Bytes.fromBase64("signature", pair.get(1).textValue());
            return directory.add(permit, call.path("key"), entry, signature).map(Reply.empty(201));
        });
    }

    private static Reply pairs(List<Signature> listing) {
        return Reply.json(listing.stream()
                .map(signed -> List.of(requireNonNull(signed.statement()), signed.bytes()))
                .toList());
    }
}
