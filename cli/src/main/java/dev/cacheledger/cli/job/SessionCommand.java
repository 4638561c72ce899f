package dev.cacheledger.cli.job;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.SessionRequest;
import dev.cacheledger.api.SessionView;
import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Pairs;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.RunClient;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Namespace;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that starts a session, with the best credentials that the job has. */
abstract class SessionCommand extends ClientCommand {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    @Option(
            names = "--run",
            order = 1,
            paramLabel = "RUN",
            description = "The job's name. Default: $CACHELEDGER_RUN, else the CI's, else a new one.")
    private @Nullable String run;

    @Option(
            names = "--label",
            order = 2,
            paramLabel = "NAME=VALUE",
            description = "A label for all that the job does, besides the CI's runner, repo, ref and commit.")
    private List<String> labels = new ArrayList<>();

    @Option(
            names = "--ttl",
            order = 3,
            paramLabel = "DURATION",
            description = "How long the session lasts. Default: 12h.")
    private @Nullable Duration ttl;

    @Option(
            names = "--audience",
            order = 4,
            paramLabel = "NAME",
            description = "Of the ID token to ask GitHub for. Default: $CACHELEDGER_AUDIENCE, else cacheledger.")
    private @Nullable String audience;

    /**
     * Tries a session that the job has already, then its ID token, then its own token. Empty if it has none of them, and the
     * server wants one.
     *
     * @param namespace the session's default, if it is known
     */
    final Optional<SessionView> startSession(@Nullable Namespace namespace) {
        CiJob job = new CiJob(terminal());
        Map<String, String> all = job.labels();
        Optional.ofNullable(actorGiven()).ifPresent(runner -> all.put(LabelNames.RUNNER, runner));
        all.putAll(Pairs.parse("--label", labels));
        SessionRequest request = new SessionRequest(namespace, run != null ? run : job.run(), all, ttl);
        String own = tokenGiven() != null ? tokenGiven() : terminal().variable("CACHELEDGER_TOKEN");
        List<Supplier<Optional<String>>> tokens = new ArrayList<>(List.of(() -> Optional.ofNullable(own)));
        if (tokenGiven() == null) {
            tokens.add(own != null && own.startsWith(SessionView.PREFIX) ? 1 : 0, () -> idToken(job));
        }
        LedgerException refusal = null;
        for (Supplier<Optional<String>> next : tokens) {
            String token = next.get().orElse(null);
            if (token != null && refusal != null) {
                terminal().warn(refusal.getMessage() + "; trying the job's other token");
            }
            try {
                if (token != null) {
                    return Optional.of(start(token, request));
                }
            } catch (LedgerException e) {
                refusal = e;
            }
        }
        if (refusal != null) {
            throw refusal;
        }
        return withoutToken(request);
    }

    private Optional<SessionView> withoutToken(SessionRequest request) {
        try {
            return Optional.of(start(null, request));
        } catch (LedgerException e) {
            if (e.status() != 401) {
                throw e;
            }
            terminal().warn("this job has no ID token and no $CACHELEDGER_TOKEN, so it may do only what anyone may");
            return Optional.empty();
        }
    }

    private SessionView start(@Nullable String token, SessionRequest request) {
        return new RunClient(client().token(token).timeout(TIMEOUT).build()).startSession(request);
    }

    private Optional<String> idToken(CiJob job) {
        try {
            return Optional.ofNullable(job.idToken(
                    audience != null
                            ? audience
                            : requireNonNullElse(terminal().variable("CACHELEDGER_AUDIENCE"), "cacheledger")));
        } catch (IOException e) {
            terminal().warn("cannot get an ID token from GitHub: " + e.getMessage());
            return Optional.empty();
        }
    }
}
