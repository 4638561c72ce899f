package dev.cacheledger.protocol;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.blob.Upload;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Terms;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.LookupRequest;
import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.ledger.ValueFilter;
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
import java.util.Optional;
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

    public LookupRequest question(Author author, Key key) {
        return LookupRequest.plain(key, author, tool, ledger.settings(key.namespace()));
    }

    /** What a lookup would be served, closed already. Nothing is recorded. */
    public Future<Optional<Served>> peek(Author author, Key key, ValueFilter filter) {
        return ledger.peek(question(author, key), filter).map(served -> {
            served.close();
            return Optional.of(served).filter(found -> found.content() != null);
        });
    }

    public Future<Reply> get(Call call, Key key) {
        return get(call, key, served -> succeededFuture(Reply.value(served)));
    }

    /** {@code hit} takes over the value. A node that cannot answer reports a miss, since a 503 turns some caches off. */
    public Future<Reply> get(Call call, Key key, Function<Served, Future<Reply>> hit) {
        return get(question(call.author(), key), ValueFilter.ANY, hit);
    }

    public Future<Reply> get(LookupRequest question, ValueFilter filter, Function<Served, Future<Reply>> hit) {
        return ledger.serve(question, filter)
                .compose(served -> served.content() == null ? succeededFuture(Reply.empty(404)) : hit.apply(served))
                .recover(ToolCache::missIfUnavailable);
    }

    public static Future<Reply> missIfUnavailable(Throwable failure) {
        return failure instanceof Unavailable ? succeededFuture(Reply.empty(404)) : failedFuture(failure);
    }

    public Future<Reply> put(Call call, Key key) {
        Blobs blobs = ledger.blobs();
        return blobs.receive(
                call.body(blobs.maxBytes()),
                Digest.Algorithm.SHA256,
                blobs.maxBytes(),
                upload -> insert(call, key, upload, List.of(), Map.of()));
    }

    public Future<Reply> insert(Call call, Key key, Upload upload, List<Digest> needs, Map<String, String> metadata) {
        NamespaceSettings settings = ledger.settings(key.namespace());
        Terms terms = settings.terms(defaultMode);
        // A keep-first insert reads its key anyway.
        return (terms.mode() == Mode.REPLACE ? ledger.checkReady(key) : succeededFuture())
                .compose(ready -> ledger.blobs().keep(key.namespace(), call.author(), upload, settings.inlineBytes()))
                .map(content -> new Insert(key, content.with(needs, metadata), terms))
                .compose(insert -> ledger.write(call.event(insert)))
                .map(receipt -> Reply.empty(200).header("X-Ledger-Outcome", Words.of(receipt.outcome())));
    }

    /** Checks a task's hash, for the tools that write it in any alphabet. */
    public static String taskHash(String text) {
        return check("key", text, TASK_HASH, "a task's hash");
    }

    /** Checks a segment of a tool's path. */
    public static String check(String field, String text, Predicate<String> form, String description) {
        if (!form.test(text)) {
            throw new BadInput(field, Text.quote(text) + " is not " + description);
        }
        return text;
    }
}
