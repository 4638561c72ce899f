package dev.cacheledger.protocol.bazel;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.blob.Blob;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Words;
import dev.cacheledger.protocol.ToolCache;
import io.vertx.core.Future;
import java.io.InputStream;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;

/** Action results, as claims. Each is stored as it came, and converted only for a client that wants the other form. */
final class ActionCache {
    private static final String FORM = "form";
    private static final String JSON = "application/json";
    /** For an action result, and for a tree. Both are parsed in memory. */
    private static final int MAX_MESSAGE_BYTES = 8 * 1024 * 1024;

    private record Needs(List<Digest> digests, boolean allPresent) {}

    private final Blobs blobs;
    private final ToolCache cache;

    ActionCache(Blobs blobs, ToolCache cache) {
        this.blobs = blobs;
        this.cache = cache;
    }

    Future<Reply> put(Call call, Key key) {
        boolean json = mentionsJson(call, "Content-Type");
        return Zstd.receive(
                call,
                blobs,
                Digest.Algorithm.SHA256,
                MAX_MESSAGE_BYTES,
                upload -> blobs.blocking(() -> {
                            try (InputStream in = upload.open()) {
                                return ActionRecord.parse(in.readAllBytes(), json);
                            }
                        })
                        .compose(record -> needs(call, record).compose(needs -> {
                            Map<String, String> metadata = new HashMap<>(Map.of(FORM, Words.of(record.form())));
                            if (!needs.allPresent) {
                                metadata.put(Ledger.AWAITS_BLOBS, "true");
                            }
                            return cache.insert(call, key, upload, needs.digests, metadata);
                        })));
    }

    Future<Reply> get(Call call, Key key) {
        return cache.get(call, key, served -> {
            Map<String, String> metadata = requireNonNull(served.content()).metadata();
            ActionRecord.Form form =
                    Words.parse(FORM, metadata.getOrDefault(FORM, "protobuf"), ActionRecord.Form.class);
            boolean json = form == ActionRecord.Form.SCONS
                    || mentionsJson(call, "Accept")
                    || mentionsJson(call, "Content-Type");
            boolean asStored = json == (form != ActionRecord.Form.PROTOBUF);
            String type = json ? JSON : Reply.BINARY;
            boolean awaitsBlobs = metadata.containsKey(Ledger.AWAITS_BLOBS);
            if (asStored && !awaitsBlobs) {
                return succeededFuture(Reply.value(served).header("Content-Type", type));
            }
            return blobs.read(served, MAX_MESSAGE_BYTES)
                    .compose(stored -> blobs.blocking(
                                    () -> ActionRecord.parse(stored, form != ActionRecord.Form.PROTOBUF))
                            // The ledger has checked the blobs that it knows of, but a tree that came late lists more.
                            .compose(record -> (awaitsBlobs
                                            ? needs(call, record).map(Needs::allPresent)
                                            : succeededFuture(true))
                                    .compose(whole -> whole
                                            ? blobs.blocking(() ->
                                                    Reply.bytes(200, type, asStored ? stored : record.converted()))
                                            : succeededFuture(Reply.empty(404)))));
        });
    }

    private Future<Needs> needs(Call call, ActionRecord record) {
        Function<Digest, BlobKey> keyOf =
                digest -> new BlobKey(call.namespace(), call.author().scope(), digest);
        return Futures.each(record.trees(), 4, tree -> filesIn(keyOf.apply(tree)))
                .compose(listed -> {
                    List<Digest> digests = Stream.concat(Stream.of(record.files(), record.trees()), listed.stream())
                            .flatMap(List::stream)
                            .filter(digest -> !Cas.isEmpty(digest))
                            .distinct()
                            .toList();
                    return blobs.promiseAll(digests.stream().map(keyOf).toList())
                            .map(present -> new Needs(digests, present));
                });
    }

    private Future<List<Digest>> filesIn(BlobKey tree) {
        return blobs.open(tree)
                .compose(found -> found.isEmpty()
                        ? succeededFuture(List.of())
                        : blobs.blocking(() -> {
                            try (Blob blob = found.get()) {
                                if (blob.info().size() > MAX_MESSAGE_BYTES) {
                                    throw Refusal.tooLarge("an output directory's tree", MAX_MESSAGE_BYTES);
                                }
                                return ActionRecord.filesIn(blob.stream());
                            }
                        }));
    }

    private static boolean mentionsJson(Call call, String header) {
        return requireNonNullElse(call.header(header), "")
                .toLowerCase(Locale.ROOT)
                .contains(JSON);
    }
}
