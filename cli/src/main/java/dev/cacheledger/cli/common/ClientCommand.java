package dev.cacheledger.cli.common;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.Json;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.files.PemFiles;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import java.io.IOException;
import java.io.PrintStream;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** What every command that talks to a server has: the options that say which, and as whom. */
@Command(sortOptions = false, abbreviateSynopsis = true)
public abstract class ClientCommand implements Callable<Integer> {
    private static final String DEFAULT_URL = "http://127.0.0.1:7070";
    /** Where GitHub Actions, GitLab CI, Buildkite and Jenkins put a job's id. */
    private static final List<String> RUN_VARIABLES =
            List.of("CACHELEDGER_RUN", "GITHUB_RUN_ID", "CI_JOB_ID", "BUILDKITE_JOB_ID", "BUILD_TAG");

    @Spec
    private CommandSpec spec;

    @Option(names = "--json", order = 90, description = "Print JSON, for scripts.")
    protected boolean json;

    @Option(
            names = "--url",
            order = 91,
            paramLabel = "URL",
            description = "The server. Default: $CACHELEDGER_URL, else " + DEFAULT_URL + ".")
    private @Nullable String url;

    @Option(
            names = {"-n", "--namespace"},
            order = 92,
            paramLabel = "NAME",
            description = "Default: $CACHELEDGER_NAMESPACE, else `default`.")
    private @Nullable String namespace;

    @Option(names = "--token", order = 93, paramLabel = "TOKEN", description = "Default: $CACHELEDGER_TOKEN.")
    private @Nullable String token;

    @Option(
            names = "--as",
            order = 94,
            paramLabel = "NAME",
            description =
                    "Who you are, or under a token, your runner. Default: $CACHELEDGER_WRITER, else your user name.")
    private @Nullable String actor;

    /** Returns the exit code. */
    protected abstract int run(LedgerClient client) throws IOException, InterruptedException;

    @Override
    public final Integer call() throws IOException, InterruptedException {
        return run(client().build());
    }

    /** The streams, variables and folder of this invocation, which the root command holds for all its subcommands. */
    protected final Terminal terminal() {
        return (Terminal) spec.root().userObject();
    }

    /** The client that {@link #run} is given, for a command that needs it with other settings. */
    protected final LedgerClient.Builder client() {
        URI server;
        try {
            server = new URI(url());
        } catch (URISyntaxException e) {
            throw new BadInput("url", "must look like http://HOST:PORT");
        }
        return withTls(LedgerClient.to(server))
                .namespace(requireNonNullElse(given(namespace, "CACHELEDGER_NAMESPACE"), Namespace.DEFAULT.name()))
                .token(given(token, "CACHELEDGER_TOKEN"))
                .writer(requireNonNullElse(actorGiven(), System.getProperty("user.name")))
                .run(RUN_VARIABLES.stream()
                        .map(terminal()::variable)
                        .filter(Objects::nonNull)
                        .findFirst()
                        .orElse(null));
    }

    protected final String url() {
        return requireNonNullElse(given(url, "CACHELEDGER_URL"), DEFAULT_URL);
    }

    /** Differs between any two callers to whom a server might give different answers. It holds their secrets. */
    protected final String viewpoint() {
        return String.join(
                "\n",
                url(),
                String.valueOf(given(namespace, "CACHELEDGER_NAMESPACE")),
                String.valueOf(given(token, "CACHELEDGER_TOKEN")),
                String.valueOf(pathIn("CACHELEDGER_CERT")));
    }

    /** What {@code --token} gave, which comes before any that the environment has. */
    protected final @Nullable String tokenGiven() {
        return token;
    }

    /** What {@code --as} or its variable gave. */
    protected final @Nullable String actorGiven() {
        return given(actor, "CACHELEDGER_WRITER");
    }

    /** Whether {@code --namespace} was given, for a command that otherwise covers them all. */
    protected final boolean namespaceGiven() {
        return namespace != null;
    }

    /** Prints {@code document} with {@code --json}, and else {@code line}. */
    protected final void report(Object document, String line) {
        terminal().report(json, document, line);
    }

    /** Prints {@code {"NAME": [...]}} as the items come, so that a list of any length needs no memory. Returns whether there were any. */
    protected final boolean printJsonList(String name, Stream<?> items) {
        return printJsonList(Map.of(), name, items);
    }

    /** Likewise, after some other fields. */
    protected final boolean printJsonList(Map<String, ?> fields, String name, Stream<?> items) {
        PrintStream out = terminal().out();
        out.print("{");
        fields.forEach((field, value) -> out.print("\"" + field + "\":" + new String(Json.write(value), UTF_8) + ","));
        out.print("\"" + name + "\":[");
        String separator = "";
        for (Iterator<?> all = items.iterator(); all.hasNext(); separator = ",") {
            out.print(separator);
            out.writeBytes(Json.write(all.next()));
        }
        out.println("]}");
        return !separator.isEmpty();
    }

    private LedgerClient.Builder withTls(LedgerClient.Builder client) {
        Path authorities = pathIn("CACHELEDGER_CA");
        Path certificate = pathIn("CACHELEDGER_CERT");
        Path key = pathIn("CACHELEDGER_KEY");
        return authorities == null && certificate == null && key == null
                ? client
                : client.tls(PemFiles.clientContext(authorities, certificate, key));
    }

    private @Nullable Path pathIn(String variable) {
        String path = terminal().variable(variable);
        return path == null ? null : terminal().folder().resolve(path);
    }

    private @Nullable String given(@Nullable String option, String variable) {
        return option != null ? option : terminal().variable(variable);
    }
}
