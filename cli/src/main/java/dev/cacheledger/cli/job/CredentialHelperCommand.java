package dev.cacheledger.cli.job;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JsonProcessingException;
import dev.cacheledger.api.Json;
import dev.cacheledger.api.SessionView;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import java.io.IOException;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** Answers Bazel, which asks for the headers to send to a URL. */
@Command(
        name = "credential-helper",
        description =
                "Give Bazel a session, as its --credential_helper. Only the host of $CACHELEDGER_URL is ever given one.")
public final class CredentialHelperCommand extends SessionCommand {
    private static final int MAX_REQUEST_BYTES = 64 * 1024;

    /** Bazel waits ten seconds, which include the JVM's start. */
    private static final Duration PATIENCE = Duration.ofSeconds(6);

    @JsonInclude(JsonInclude.Include.NON_NULL)
    private record Answer(
            Map<String, List<String>> headers, @Nullable Instant expires) {}

    @Parameters(paramLabel = "get", description = "Bazel adds this word, and sends {\"uri\": ...} on standard input.")
    private String operation = "";

    @Override
    protected int run(LedgerClient client) throws IOException, InterruptedException {
        if (!operation.equals("get")) {
            throw new BadInput("operation", Text.quote(operation) + " is not `get`");
        }
        String asked = hostAskedFor();
        boolean ours = asked.equals(hostOf(url()));
        if (!ours) {
            terminal()
                    .warn("no session is given to " + Text.quote(asked)
                            + ", since $CACHELEDGER_URL names another host");
        }
        terminal()
                .json((ours ? sessionInTime() : Optional.<SessionView>empty())
                        // Bazel cannot read a fraction of a second, and turns its cache off over one.
                        .map(session -> new Answer(
                                Map.of("Authorization", List.of("Bearer " + session.token())),
                                session.expiresAt().truncatedTo(ChronoUnit.SECONDS)))
                        .orElse(new Answer(Map.of(), null)));
        return Exit.OK;
    }

    /** Bazel is answered whatever happens, so that a cache that is down costs only hits. */
    private Optional<SessionView> sessionInTime() throws InterruptedException {
        try {
            return CompletableFuture.supplyAsync(() -> startSession(null))
                    .get(PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
        } catch (ExecutionException e) {
            terminal().warn("no session: " + requireNonNullElse(e.getCause(), e).getMessage());
        } catch (TimeoutException e) {
            terminal().warn("no session: there was no answer within " + Times.format(PATIENCE));
        }
        return Optional.empty();
    }

    private String hostAskedFor() throws IOException {
        try {
            return hostOf(Json.MAPPER
                    .readTree(terminal().in().readNBytes(MAX_REQUEST_BYTES))
                    .required("uri")
                    .asText());
        } catch (JsonProcessingException | IllegalArgumentException e) {
            throw new BadInput("standard input", "must be JSON with a `uri`");
        }
    }

    private static String hostOf(String url) {
        String host = requireNonNullElse(URI.create(url).getHost(), "").toLowerCase(Locale.ROOT);
        return host.equals("localhost") ? "127.0.0.1" : host;
    }
}
