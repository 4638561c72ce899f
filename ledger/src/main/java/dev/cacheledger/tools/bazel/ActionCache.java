package dev.cacheledger.tools.bazel;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.EntryOutputs;
import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Durations;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.ledger.Value;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Words;
import dev.cacheledger.reapi.BlobDigest;
import dev.cacheledger.tools.BlobCache;
import dev.cacheledger.tools.OutputList;
import dev.cacheledger.tools.ToolCache;
import io.vertx.core.Future;
import java.io.InputStream;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Action results, as claims. Each is stored as it came, and converted only for a client that wants the other form. */
public final class ActionCache {
    private static final String FORM = "form";

    /** For an action result, and for a tree. Both are parsed in memory. */
    private static final int MAX_MESSAGE_BYTES = 8 * 1024 * 1024;

    private static final int LARGE_BYTES = 64 * 1024;
    private static final Object LARGE_PARSE = new Object();

    /** How a result is written. */
    public enum Encoding {
        PROTOBUF,
        JSON
    }

    /** A hit. SCons's results are JSON whatever was asked for. */
    public record Result(Value value, Encoding encoding) {}

    private record Needs(List<Digest> digests, boolean allPresent) {}

    private final Blobs blobs;
    private final ToolCache cache;

    public ActionCache(Ledger ledger) {
        this.blobs = ledger.blobs();
        this.cache = new ToolCache(ledger, "bazel", Mode.REPLACE);
    }

    public Future<Outcome> put(
            Permit.Write permit, @Nullable String instance, Digest action, Body body, Encoding declared) {
        Key key = cache.key(permit, parts(instance, action));
        return blobs.receive(
                body,
                Digest.Algorithm.SHA256,
                MAX_MESSAGE_BYTES,
                upload -> blobs.blocking(() -> {
                            try (InputStream in = upload.open()) {
                                return parsing(upload.size(), () -> ActionRecord.parse(in.readAllBytes(), declared));
                            }
                        })
                        .compose(record -> needs(permit, record).compose(needs -> {
                            Map<String, String> metadata = new HashMap<>(Map.of(FORM, Words.of(record.form())));
                            record.millis()
                                    .ifPresent(millis -> metadata.put(Durations.REPORTED, String.valueOf(millis)));
                            if (!needs.allPresent) {
                                metadata.put(Ledger.AWAITS_BLOBS, "true");
                            }
                            return cache.insert(permit, key, upload, needs.digests, metadata);
                        })));
    }

    public Future<Optional<Result>> get(Permit.Read permit, @Nullable String instance, Digest action, Encoding wanted) {
        return cache.get(permit, parts(instance, action), ValueFilter.ANY)
                .compose(found -> found.isEmpty()
                        ? succeededFuture(Optional.<Result>empty())
                        : resultOf(permit, found.get(), wanted))
                .recover(ToolCache::missIfUnavailable);
    }

    /** The outputs of a result, a folder with the size of all its files. Empty if the value is no result. */
    public Future<Optional<OutputList>> outputs(Permit.Read permit, Served served) {
        if (!served.content().metadata().containsKey(FORM)) {
            return succeededFuture(Optional.empty());
        }
        return blobs.read(served, MAX_MESSAGE_BYTES)
                .compose(bytes ->
                        blobs.blocking(() -> parsing(bytes.length, () -> ActionRecord.parse(bytes, Encoding.PROTOBUF))))
                .compose(record -> {
                    Set<String> trees = record.trees().stream().map(Digest::hex).collect(Collectors.toSet());
                    return Futures.each(
                            record.outputs(),
                            1,
                            output ->
                                    trees.contains(output.hash()) ? measure(permit, output) : succeededFuture(output));
                })
                .map(outputs -> Optional.of(new OutputList(outputs, true)));
    }

    private Future<EntryOutputs.Output> measure(Permit.Read permit, EntryOutputs.Output folder) {
        return filesIn(BlobCache.keyOf(permit, Digest.ofHex("digest", folder.hash())))
                .map(files -> new EntryOutputs.Output(
                        folder.path() + "/",
                        files.stream().mapToLong(BlobDigest::getSizeBytes).sum(),
                        folder.hash()));
    }

    private Future<Optional<Result>> resultOf(Permit.Read permit, Served served, Encoding wanted) {
        Map<String, String> metadata = served.content().metadata();
        ActionRecord.Form form = Words.parse(FORM, metadata.getOrDefault(FORM, "protobuf"), ActionRecord.Form.class);
        Encoding stored = form == ActionRecord.Form.PROTOBUF ? Encoding.PROTOBUF : Encoding.JSON;
        Encoding given = form == ActionRecord.Form.SCONS ? stored : wanted;
        boolean awaitsBlobs = metadata.containsKey(Ledger.AWAITS_BLOBS);
        if (given == stored && !awaitsBlobs) {
            return succeededFuture(Optional.of(new Result(served.value(), given)));
        }
        return blobs.read(served, MAX_MESSAGE_BYTES)
                .compose(bytes -> blobs.blocking(() -> parsing(bytes.length, () -> ActionRecord.parse(bytes, stored)))
                        // The ledger has checked the blobs that it knows of, but a tree that came late lists more.
                        .compose(record -> (awaitsBlobs
                                        ? needs(permit, record).map(Needs::allPresent)
                                        : succeededFuture(true))
                                .compose(whole -> blobs.blocking(() -> whole
                                        ? Optional.of(new Result(
                                                Value.of(given == stored ? bytes : record.converted()), given))
                                        : Optional.empty()))));
    }

    /** Trees are read one at a time, and the limit is kept along the way. */
    private Future<Needs> needs(Permit.Read permit, ActionRecord record) {
        Function<Digest, BlobKey> keyOf = digest -> BlobCache.keyOf(permit, digest);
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
                        tree -> filesIn(keyOf.apply(tree))
                                .map(files -> files.stream()
                                        .map(file -> Digest.ofHex("digest", file.getHash()))
                                        .toList())
                                .map(add)))
                .compose(unused -> blobs.promiseAll(needed.stream().map(keyOf).toList()))
                .map(present -> new Needs(List.copyOf(needed), present));
    }

    /** A large message takes tens of megabytes while it is parsed, so those take turns. */
    private static <T> T parsing(long size, Callable<T> parse) throws Exception {
        synchronized (size > LARGE_BYTES ? LARGE_PARSE : new Object()) {
            return parse.call();
        }
    }

    private Future<List<BlobDigest>> filesIn(BlobKey tree) {
        return blobs.open(tree)
                .compose(found -> found.isEmpty()
                        ? succeededFuture(List.of())
                        : blobs.blocking(() -> {
                            try (Value blob = found.get()) {
                                if (blob.size() > MAX_MESSAGE_BYTES) {
                                    throw Refusal.tooLarge("an output directory's tree", MAX_MESSAGE_BYTES);
                                }
                                return parsing(blob.size(), () -> ActionRecord.filesIn(blob.stream()));
                            }
                        }));
    }

    private static Map<String, String> parts(@Nullable String instance, Digest action) {
        return instance == null ? Map.of("key", action.hex()) : Map.of("key", action.hex(), "instance", instance);
    }
}
