package dev.cacheledger.http;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.access.Denied;
import dev.cacheledger.api.Json;
import dev.cacheledger.api.Problem;
import dev.cacheledger.blob.NoRoom;
import dev.cacheledger.ledger.Refusal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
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

    public static Reply of(Throwable failure) {
        String detail = String.valueOf(failure.getMessage());
        if (failure instanceof BadInput bad) {
            return reply(new Problem(title(400), 400, detail, bad.field(), null, null, null, null));
        } else if (failure instanceof Refusal refusal) {
            int status = statusOf(refusal.kind());
            boolean aboutId =
                    refusal.kind() == Refusal.Kind.UNKNOWN_KEY || refusal.kind() == Refusal.Kind.AMBIGUOUS_KEY;
            List<String> candidates = refusal.candidates().isEmpty() ? null : refusal.candidates();
            return reply(
                    new Problem(title(status), status, detail, aboutId ? "id" : null, candidates, null, null, null));
        } else if (failure instanceof HttpRefusal refusal) {
            Reply reply = plain(refusal.status(), detail);
            refusal.headers().forEach(reply::header);
            return reply;
        } else if (failure instanceof Denied denied) {
            return denied.identified()
                    ? plain(403, detail)
                    : plain(401, detail).header("WWW-Authenticate", "Basic realm=\"cacheledger\"");
        } else if (failure instanceof Unavailable) {
            return plain(503, detail + "; try again").header("Retry-After", 1);
        } else if (NoRoom.isCauseOf(failure)) {
            Throwable cause = failure instanceof UncheckedIOException ? requireNonNull(failure.getCause()) : failure;
            return plain(
                    507, cause instanceof NoRoom ? String.valueOf(cause.getMessage()) : "the server's disk is full");
        }
        LOG.error("A request failed", failure);
        return plain(500, "the server failed; its log says why");
    }

    /** An insert that was recorded, and refused. */
    public static Reply refusedInsert(KeyId id, Outcome outcome, Digest digest) {
        String detail = outcome == Outcome.FENCED
                ? "the lease has passed to another, or the key was invalidated after it was granted"
                : "the value being served is not the one expected";
        return reply(new Problem(title(409), 409, detail, null, null, id, outcome, digest));
    }

    static Reply plain(int status, String detail) {
        return reply(new Problem(title(status), status, detail, null, null, null, null, null));
    }

    private static int statusOf(Refusal.Kind kind) {
        return switch (kind) {
            case AMBIGUOUS_KEY, CUT_OFF -> 400;
            case UNKNOWN_KEY -> 404;
            case NOT_EMPTY -> 409;
            case TOO_LARGE -> 413;
            case EVENT_ID_REUSED -> 422;
        };
    }

    private static Reply reply(Problem problem) {
        return Reply.bytes(problem.status(), Problem.MEDIA_TYPE, Json.write(problem));
    }

    private static String title(int status) {
        return HttpResponseStatus.valueOf(status).reasonPhrase();
    }
}
