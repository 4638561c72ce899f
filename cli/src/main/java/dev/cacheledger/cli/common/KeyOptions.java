package dev.cacheledger.cli.common;

import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Shortcode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The ways to name one key on a command line, besides an argument. */
public final class KeyOptions {
    public static final String ARGUMENT =
            "A shortcode or an id that the ledger knows; else a bare key, which is the part `key`.";

    private static final Pattern REFERENCE = Pattern.compile("[0-9a-f]{64}|.+-[0-9a-f]{7,64}");

    @Option(
            names = {"-p", "--part"},
            order = 1,
            paramLabel = "NAME=VALUE",
            description = "A part of the key. Repeat it for each.")
    private List<String> parts = new ArrayList<>();

    @Option(names = "--id", order = 2, paramLabel = "ID", description = "The key's id or shortcode.")
    private @Nullable KeyRef id;

    public boolean given() {
        return !parts.isEmpty() || id != null;
    }

    /** The key that the options or the argument name; exactly one of them must. */
    public KeyRef resolve(LedgerClient client, @Nullable String argument) {
        if ((parts.isEmpty() ? 0 : 1) + (id == null ? 0 : 1) + (argument == null ? 0 : 1) != 1) {
            throw new BadInput("key", "name it in one way: as an argument, with --part NAME=VALUE, or with --id");
        }
        return id != null ? id : argument != null ? guess(client, argument) : client.key(Pairs.parse("--part", parts));
    }

    /** The id or shortcode that a bare key looks like, if any. */
    public static @Nullable KeyRef asReference(Key key) {
        String text = key.parts().size() == 1 ? key.parts().get("key") : null;
        return text != null && REFERENCE.matcher(text).matches() ? KeyRef.parse(text) : null;
    }

    /** Whether a reference can be to this id, as far as that can be told without the server. */
    public static boolean names(KeyRef reference, KeyId id) {
        return reference instanceof Shortcode code
                ? id.hex().startsWith(code.prefix())
                : id.equals(reference instanceof Key key ? key.id() : reference);
    }

    /** Bare keys are often hashes themselves, so one that only looks like an id is still a bare key. */
    public static KeyRef guess(LedgerClient client, String argument) {
        if (REFERENCE.matcher(argument).matches()) {
            try {
                Map<String, String> known = client.entry(KeyRef.parse(argument), ReadOptions.DEFAULT)
                        .parts();
                if (known != null
                        && names(KeyRef.parse(argument), client.key(known).id())) {
                    return client.key(known);
                }
            } catch (LedgerException e) {
                if (!e.isUnknownKey()) {
                    throw e;
                }
            }
        }
        return client.key(argument);
    }
}
