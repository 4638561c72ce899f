package dev.cacheledger.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.api.Json;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Pairs;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Mints a token. It needs no server, and keeps nothing. */
@Command(
        name = "token",
        sortOptions = false,
        description = "Mint a token, and print its stanza for the server's configuration.")
public final class TokenCommand implements Callable<Integer> {
    private static final int RANDOM_BYTES = 32;
    private static final List<String> ROLES = List.of("read", "write", "review", "admin");

    private record Output(String name, String token, String sha256, String stanza) {}

    private final Terminal terminal;

    @Parameters(paramLabel = "NAME", description = "The actor on this token's events.")
    private String name = "";

    @Option(
            names = "--grant",
            paramLabel = "NAMESPACE=ROLE",
            description = "read, write, review or admin, in a namespace or in `*`. Default: default=write.")
    private List<String> grants = new ArrayList<>();

    @Option(
            names = "--scope",
            paramLabel = "SCOPE",
            description = "Serve what it writes only to tokens of this scope, until that is reviewed.")
    private @Nullable String scope;

    @Option(names = "--json", description = "Print JSON, for scripts.")
    private boolean json;

    public TokenCommand(Terminal terminal) {
        this.terminal = terminal;
    }

    @Override
    public Integer call() {
        byte[] random = new byte[RANDOM_BYTES];
        new SecureRandom().nextBytes(random);
        String token = "clt_" + Base64.getUrlEncoder().withoutPadding().encodeToString(random);
        String sha256 = Digest.of(token.getBytes(UTF_8)).hex();
        Output minted = new Output(name, token, sha256, stanza(sha256));
        if (json) {
            terminal.json(minted);
        } else {
            terminal.warn("this token is shown once, and belongs in your CI's secrets:");
            terminal.err().println("\n  " + token + "\n");
            terminal.say("tokens:");
            terminal.say("  " + minted.stanza);
        }
        return Exit.OK;
    }

    private String stanza(String sha256) {
        StringJoiner roles = new StringJoiner(", ", "{", "}");
        Pairs.parse("--grant", grants.isEmpty() ? List.of("default=write") : grants)
                .forEach((namespace, given) -> {
                    String role = given.toLowerCase(Locale.ROOT);
                    if (!ROLES.contains(role)) {
                        throw new BadInput("--grant", Text.quote(role) + " is not one of " + String.join(", ", ROLES));
                    }
                    roles.add(scalar(namespace.equals("*") ? namespace : Namespace.checkName("--grant", namespace))
                            + ": " + role);
                });
        return "- {name: " + scalar(Text.checkIdentifier("NAME", name)) + ", sha256: \"" + sha256 + "\", grants: "
                + roles + (scope == null ? "" : ", scope: " + scalar(Namespace.checkName("--scope", scope))) + "}";
    }

    /** A JSON string is also a YAML one, whatever is in it. */
    private static String scalar(String text) {
        boolean plain = text.matches("[a-z][a-z0-9._-]*") && !text.matches("null|true|false|yes|no|on|off|y|n");
        return plain ? text : new String(Json.write(text), UTF_8);
    }
}
