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
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Words;
import dev.cacheledger.protocol.ToolCache;
import io.vertx.core.Future;
import java.io.InputStream;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;

/** Action results, as claims. Each is stored as it came, and converted only for a client that wants the other form. */
final class ActionCache {
    private static final String FORM = "form";
    private static final String JSON = "application/json";
    /** For an action result, and for a tree. Both are parsed in memory. */
    private static final int MAX_MESSAGE_BYTES = 8 * 1024 * 1024;

    private static final int LARGE_BYTES = 64 * 1024;

    private record Needs(List<Digest> digests, boolean allPresent) {}

    private final Object largeParse = new Object();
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
                                return parsing(upload.size(), () -> ActionRecord.parse(in.readAllBytes(), json));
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
                    .compose(stored -> blobs.blocking(() -> parsing(
                                    stored.length,
                                    () -> ActionRecord.parse(stored, form != ActionRecord.Form.PROTOBUF)))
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

    /** Trees are read one at a time, and the limit is kept along the way. */
    private Future<Needs> needs(Call call, ActionRecord record) {
        Function<Digest, BlobKey> keyOf =
                digest -> new BlobKey(call.namespace(), call.author().scope(), digest);
        Set<Digest> needed = new LinkedHashSet<>();
        Function<List<Digest>, Boolean> add = more -> {
            more.stream().filter(digest -> !Cas.isEmpty(digest)).forEach(needed::add);
            if (needed.size() > Limits.NEEDS) {
                throw new BadInput("body", "names more than " + Limits.NEEDS + " blobs");
            }
            return true;
        };
        return succeededFuture(record.files())
                .map(add)
                .map(record.trees())
                .map(add)
                .compose(unused -> Futures.each(
                        record.trees().stream().distinct().toList(),
                        1,
                        tree -> filesIn(keyOf.apply(tree)).map(add)))
                .compose(unused -> blobs.promiseAll(needed.stream().map(keyOf).toList()))
                .map(present -> new Needs(List.copyOf(needed), present));
    }

    /** A large message takes tens of megabytes while it is parsed, so those take turns. */
    private <T> T parsing(long size, Callable<T> parse) throws Exception {
        synchronized (size > LARGE_BYTES ? largeParse : new Object()) {
            return parse.call();
        }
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
                                return parsing(blob.info().size(), () -> ActionRecord.filesIn(blob.stream()));
                            }
                        }));
    }

    private static boolean mentionsJson(Call call, String header) {
        return requireNonNullElse(call.header(header), "")
                .toLowerCase(Locale.ROOT)
                .contains(JSON);
    }
}
