package dev.cacheledger.protocol;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.blob.Upload;
import dev.cacheledger.event.Insert;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.ledger.Question;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Words;
import dev.cacheledger.query.Unavailable;
import io.vertx.core.Future;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Reads and writes on the terms that every build tool needs: a miss is 404, and any accepted upload is 200. */
public final class ToolCache {
    private static final Predicate<String> TASK_HASH =
            Pattern.compile("[\\w-]{1,128}").asMatchPredicate();

    private final Ledger ledger;
    private final String tool;
    private final Mode defaultMode;

    public ToolCache(Ledger ledger, String tool, Mode defaultMode) {
        this.ledger = ledger;
        this.tool = tool;
        this.defaultMode = defaultMode;
    }

    /** A key with these parts and a {@code tool} part. */
    public Key key(Call call, Map<String, String> parts) {
        Map<String, String> all = new HashMap<>(parts);
        all.put("tool", tool);
        return new Key(call.namespace(), all);
    }

    /** All that a tool needs whose requests only get and put the key with these {@code parts}. */
    public List<Route> routes(String pattern, Function<Call, Map<String, String>> parts) {
        return List.of(
                Route.get(pattern, call -> get(call, key(call, parts.apply(call)))),
                Route.put(pattern, call -> put(call, key(call, parts.apply(call)))));
    }

    public Future<Reply> get(Call call, Key key) {
        return get(call, key, served -> succeededFuture(Reply.value(served)));
    }

    /** {@code hit} takes over the value. A node that cannot answer reports a miss, since a 503 turns some caches off. */
    public Future<Reply> get(Call call, Key key, Function<Served, Future<Reply>> hit) {
        return get(Question.plain(key, call.author(), tool, ledger.settings(key.namespace())), hit);
    }

    public Future<Reply> get(Question question, Function<Served, Future<Reply>> hit) {
        return ledger.serve(question)
                .compose(served -> served.content() == null ? succeededFuture(Reply.empty(404)) : hit.apply(served))
                .recover(e -> e instanceof Unavailable ? succeededFuture(Reply.empty(404)) : failedFuture(e));
    }

    public Future<Reply> put(Call call, Key key) {
        return put(call, key, Map.of());
    }

    public Future<Reply> put(Call call, Key key, Map<String, String> metadata) {
        Blobs blobs = ledger.blobs();
        return blobs.receive(
                call.body(blobs.maxBytes()),
                Digest.Algorithm.SHA256,
                blobs.maxBytes(),
                upload -> insert(call, key, upload, List.of(), metadata));
    }

    public Future<Reply> insert(Call call, Key key, Upload upload, List<Digest> needs, Map<String, String> metadata) {
        NamespaceSettings settings = ledger.settings(key.namespace());
        return ledger.blobs()
                .keep(key.namespace(), call.author(), upload, settings.inlineBytes())
                .map(content -> new Insert(key, content.with(needs, metadata), settings.terms(defaultMode)))
                .compose(insert -> ledger.write(call.event(insert)))
                .map(receipt -> Reply.empty(200).header("X-Ledger-Outcome", Words.of(receipt.outcome())));
    }

    /** The path's {@code key}, for the tools that name a task by a hash in any alphabet. */
    public static String taskHash(Call call) {
        return check("key", call.path("key"), TASK_HASH, "a task's hash");
    }

    /** Checks a segment of a tool's path. */
    public static String check(String field, String text, Predicate<String> form, String description) {
        if (!form.test(text)) {
            throw new BadInput(field, Text.quote(text) + " is not " + description);
        }
        return text;
    }
}
