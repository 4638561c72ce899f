package dev.cacheledger.access;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.Objects.requireNonNullElseGet;

import dev.cacheledger.api.SessionRequest;
import dev.cacheledger.api.SessionView;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Labels;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Times;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Map;
import java.util.UUID;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Starts sessions, and authenticates every request, with a session or without.
 *
 * @param directory the latest version of the configuration
 * @param usable throws while some node would not know a session
 */
public record Sessions(
        Supplier<CallerDirectory> directory, SignedTokens<Session> tokens, IdentityProviders providers, Runnable usable)
        implements Authenticator {
    private static final Duration DEFAULT_TTL = Duration.ofHours(12);
    private static final Duration MAX_TTL = Duration.ofDays(2);
    /** Leaves room for the labels that the server adds to a request. */
    private static final int MAX_LABELS = Limits.LABELS - 4;

    @Override
    public Future<Caller> authenticate(Credentials credentials) {
        String token = credentials.token();
        return succeededFuture(directory.get().authenticate(credentials, token == null ? null : tokens.read(token)));
    }

    /** The credentials may also be an OIDC ID token, which no other request takes. */
    public Future<SessionView> start(Credentials credentials, SessionRequest request) {
        Duration ttl = request.ttl() == null ? DEFAULT_TTL : Times.checkTtl("ttl", request.ttl());
        if (ttl.compareTo(MAX_TTL) > 0) {
            throw new BadInput("ttl", "must be at most " + Times.format(MAX_TTL));
        }
        Map<String, String> labels =
                Labels.of(requireNonNullElse(request.labels(), Map.of())).values();
        usable.run();
        return authenticate(credentials)
                .compose(caller -> caller.proof() == Caller.Proof.UNKNOWN_TOKEN
                        ? withIdToken(credentials, caller)
                        : succeededFuture(caller))
                .map(caller -> start(
                        caller,
                        credentials,
                        request,
                        labels,
                        Instant.now().plus(ttl).truncatedTo(ChronoUnit.MILLIS)));
    }

    private Future<Caller> withIdToken(Credentials credentials, Caller unknown) {
        String token = requireNonNull(credentials.token());
        // A JWT starts with a brace in Base64.
        return token.startsWith("ey") && token.contains(".")
                ? providers
                        .verify(token)
                        .map(job ->
                                directory.get().admit(job.author(), new Caller.Origin(job.source(), null), credentials))
                : succeededFuture(unknown);
    }

    private SessionView start(
            Caller caller,
            Credentials credentials,
            SessionRequest request,
            Map<String, String> labels,
            Instant expiry) {
        caller.requireKnown();
        Caller.Origin origin = caller.origin();
        if (origin == null) {
            throw new Denied(Denied.Kind.NO_TOKEN, "a session needs a token, or an OIDC ID token");
        } else if (request.namespace() != null) {
            caller.require(request.namespace(), Role.READ);
        }
        Session parent = origin.session();
        Session session = new Session(
                origin.source(),
                describe(
                        caller.author(),
                        request.run() != null ? request.run() : parent == null ? credentials.run() : null,
                        labels),
                requireNonNullElse(request.namespace(), parent == null ? Namespace.DEFAULT : parent.namespace()),
                parent == null ? expiry : Times.earlier(expiry, parent.expiresAt()));
        Author author = session.author();
        return new SessionView(
                tokens.issue(session),
                session.expiresAt(),
                author.actor(),
                requireNonNull(author.run()),
                author.scope(),
                session.namespace(),
                author.labels().values(),
                author.labels().verified());
    }

    /** What is verified comes first, then what the job asks for, then what its caller had. A run that has no name gets one. */
    private static Author describe(Author known, @Nullable String run, Map<String, String> claimed) {
        Labels labels = known.labels().claiming(claimed);
        if (labels.values().size() > MAX_LABELS) {
            throw new BadInput(
                    "labels", "a session would have " + labels.values().size() + "; the limit is " + MAX_LABELS);
        }
        String chosen = run == null || labels.verified().contains(LabelNames.RUN) ? known.run() : run;
        return new Author(
                known.actor(),
                requireNonNullElseGet(
                        chosen,
                        () -> "run-"
                                + UUID.randomUUID().toString().replace("-", "").substring(0, 12)),
                known.scope(),
                labels);
    }
}
