package dev.cacheledger.cli.go;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.cli.common.ClientCommand;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.Sizes;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** Go's {@code GOCACHEPROG}. */
@Command(
        name = "gocacheprog",
        description = {
            "Be the build cache of Go 1.24 or later. The go command starts it:",
            "  export GOCACHEPROG=\"cacheledger gocacheprog -n builds\"",
            "If the server is down or refuses, Go builds with the local folder alone."
        })
public final class GoCacheCommand extends ClientCommand {
    private static final Duration TIMEOUT = Duration.ofSeconds(10);

    @Option(
            names = "--dir",
            order = 1,
            paramLabel = "DIR",
            description = "The local folder. Default: cacheledger/go in $XDG_CACHE_HOME, else in ~/.cache.")
    private @Nullable Path dir;

    @Option(
            names = "--max-size",
            order = 2,
            paramLabel = "SIZE",
            description = "What the folder is cut down to after a build. Default: 10GiB.")
    private String maxSize = "10GiB";

    @Override
    protected int run(LedgerClient unused) throws IOException, InterruptedException {
        // The JDK keeps only five idle connections otherwise.
        System.setProperty("http.maxConnections", String.valueOf(2 * GoProtocol.GETS_AT_ONCE));
        GoFolder folder = new GoFolder(
                terminal().folder().resolve(dir != null ? dir : defaultFolder()),
                viewpoint(),
                Sizes.parse("--max-size", maxSize));
        new GoProtocol(
                        terminal(),
                        folder,
                        new GoRemote(client().attempts(1).timeout(TIMEOUT).build(), folder, terminal()::warn))
                .serve();
        return Exit.OK;
    }

    private Path defaultFolder() {
        String caches = terminal().variable("XDG_CACHE_HOME");
        String home = requireNonNullElse(terminal().variable("HOME"), System.getProperty("user.home"));
        return (caches != null ? Path.of(caches) : Path.of(home, ".cache")).resolve("cacheledger/go");
    }
}
