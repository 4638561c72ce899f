package dev.cacheledger.cli.command;

import dev.cacheledger.cli.common.KeyOptions;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.KeyRef;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** The one key of a command that takes no other argument. */
final class KeyArgument {
    @Parameters(arity = "0..1", paramLabel = "KEY", description = KeyOptions.ARGUMENT)
    private @Nullable String argument;

    @Mixin
    private KeyOptions options;

    KeyRef resolve(LedgerClient client) {
        return options.resolve(client, argument);
    }
}
