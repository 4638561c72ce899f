package dev.cacheledger.protocol;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.api.Problem;
import dev.cacheledger.http.HttpRefusal;
import dev.cacheledger.http.Problems;
import dev.cacheledger.http.Reply;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Words;
import io.vertx.core.Future;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The answers that every build tool needs: a miss is 404, and any accepted upload is 200. */
public final class ToolReplies {
    /** Has the status that a refusal would have had, for a tool that cannot be given that. */
    private static final String REFUSED = "X-Ledger-Refused";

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

    /** For a tool that stops on most refusals: gives a status that it tolerates, the usual one in a header, and the reason. */
    public static Reply refuse(Throwable failure, int status) {
        if (failure instanceof BadInput || failure instanceof HttpRefusal) {
            return Problems.of(failure);
        }
        Problem problem = Problems.describe(failure);
        // Nx shows the reason only if the type has no charset.
        return Problems.reply(status, "text/plain", problem.detail().getBytes(UTF_8))
                .header(REFUSED, problem.status())
                .refusing(problem);
    }

    /** An answer that a tool is given in place of a refusal, marked with that refusal's status. */
    public static Reply inPlaceOf(Throwable refusal, Reply answer) {
        Problem problem = Problems.describe(refusal);
        return answer.header(REFUSED, problem.status()).refusing(problem);
    }

    /** Checks a path that is the client's own choice. It is only ever text in a key, but one that seems to climb is a mistake. */
    public static String path(String path) {
        return check(
                "path",
                path,
                text -> Stream.of(text.split("/", -1)).noneMatch(Set.of("", ".", "..")::contains),
                "a path without . or .. in it");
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
