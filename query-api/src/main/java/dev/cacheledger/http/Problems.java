package dev.cacheledger.http;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.access.Denied;
import dev.cacheledger.api.Json;
import dev.cacheledger.api.Problem;
import dev.cacheledger.api.Written;
import dev.cacheledger.blob.NoRoom;
import dev.cacheledger.ledger.EventIdReused;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.query.Unavailable;
import io.netty.handler.codec.http.HttpResponseStatus;
import java.io.UncheckedIOException;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides what each failure means to the caller. */
public final class Problems {
    private static final Logger LOG = LoggerFactory.getLogger(Problems.class);

    private Problems() {}

    /** The usual answer: a problem document. */
    public static Reply of(Throwable failure) {
        Reply reply = reply(describe(failure));
        if (failure instanceof HttpRefusal refusal) {
            refusal.headers().forEach(reply::header);
        }
        return reply;
    }

    /** A failure that is not the caller's is logged. */
    public static Problem describe(Throwable failure) {
        String detail = String.valueOf(failure.getMessage());
        if (failure instanceof BadInput bad) {
            return new Problem(title(400), 400, detail, bad.field(), null, null, null, null);
        } else if (failure instanceof Refusal refusal) {
            int status = statusOf(refusal.kind());
            boolean aboutId =
                    refusal.kind() == Refusal.Kind.UNKNOWN_KEY || refusal.kind() == Refusal.Kind.AMBIGUOUS_KEY;
            List<String> candidates = refusal.candidates().isEmpty() ? null : refusal.candidates();
            return new Problem(title(status), status, detail, aboutId ? "id" : null, candidates, null, null, null);
        } else if (failure instanceof EventIdReused) {
            return problem(422, detail);
        } else if (failure instanceof HttpRefusal refusal) {
            return problem(refusal.status(), detail);
        } else if (failure instanceof Denied denied) {
            return problem(denied.kind() == Denied.Kind.FORBIDDEN ? 403 : 401, detail);
        } else if (failure instanceof Unavailable) {
            return problem(503, detail + "; try again");
        } else if (NoRoom.isCauseOf(failure)) {
            Throwable cause = failure instanceof UncheckedIOException ? requireNonNull(failure.getCause()) : failure;
            return problem(
                    507, cause instanceof NoRoom ? String.valueOf(cause.getMessage()) : "the server's disk is full");
        }
        LOG.error("A request failed", failure);
        return problem(500, "the server failed; its log says why");
    }

    /** Any body, with the headers that its status calls for. */
    public static Reply reply(int status, String type, byte[] body) {
        return Reply.bytes(status, type, body)
                .header("WWW-Authenticate", status == 401 ? "Basic realm=\"cacheledger\"" : null)
                .header("Retry-After", status == 503 ? 1 : null);
    }

    /** An insert that was recorded, and refused. */
    public static Reply refusedInsert(Written insert) {
        String detail = insert.outcome() == Outcome.FENCED
                ? "the lease has passed to another, or the key was invalidated after it was granted"
                : "the value being served is not the one expected";
        return reply(new Problem(title(409), 409, detail, null, null, insert.id(), insert.outcome(), insert.digest()));
    }

    static Reply plain(int status, String detail) {
        return reply(problem(status, detail));
    }

    private static Problem problem(int status, String detail) {
        return new Problem(title(status), status, detail, null, null, null, null, null);
    }

    private static int statusOf(Refusal.Kind kind) {
        return switch (kind) {
            case AMBIGUOUS_KEY, CUT_OFF -> 400;
            case UNKNOWN_KEY, UNKNOWN_RUN, UNKNOWN_PARTITION, NOT_RESERVED -> 404;
            case NOT_EMPTY -> 409;
            case FORGOTTEN -> 410;
            case TOO_LARGE -> 413;
            case UNUSABLE -> 422;
        };
    }

    private static Reply reply(Problem problem) {
        return reply(problem.status(), Problem.MEDIA_TYPE, Json.write(problem)).refusing(problem);
    }

    private static String title(int status) {
        return HttpResponseStatus.valueOf(status).reasonPhrase();
    }
}
