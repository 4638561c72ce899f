package dev.cacheledger.protocol;

import dev.cacheledger.http.Reply;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Words;
import io.vertx.core.Future;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** The answers that every build tool needs: a miss is 404, and any accepted upload is 200. */
public final class ToolReplies {
    private static final Predicate<String> TASK_HASH =
            Pattern.compile("[\\w-]{1,128}").asMatchPredicate();

    private ToolReplies() {}

    public static Future<Reply> download(Future<Optional<Served>> lookup) {
        return download(lookup, served -> Reply.value(served.value()));
    }

    public static <T> Future<Reply> download(Future<Optional<T>> lookup, Function<T, Reply> hit) {
        return lookup.map(found -> found.map(hit).orElseGet(() -> Reply.empty(404)));
    }

    public static Future<Reply> upload(Future<Outcome> insert) {
        return insert.map(outcome -> Reply.empty(200).header("X-Ledger-Outcome", Words.of(outcome)));
    }

    /** Checks a task's hash, for the tools that write it in any alphabet. */
    public static String taskHash(String text) {
        return check("key", text, TASK_HASH, "a task's hash");
    }

    /** Checks a segment of a tool's path, or a header. */
    public static String check(String field, String text, Predicate<String> form, String description) {
        if (!form.test(text)) {
            throw new BadInput(field, Text.quote(text) + " is not " + description);
        }
        return text;
    }
}
