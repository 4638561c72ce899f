package dev.cacheledger.config;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.access.CallerDirectory;
import dev.cacheledger.access.Grants;
import dev.cacheledger.http.RequestLog;
import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import dev.cacheledger.oidc.Issuer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The configuration, with the parts that follow its file while the server runs: tokens, OIDC rules and namespaces. A file that
 * cannot be used changes nothing.
 */
public final class LiveConfig {
    private static final Logger LOG = LoggerFactory.getLogger(LiveConfig.class);

    private record Loaded(
            Config config,
            CallerDirectory directory,
            List<Issuer> issuers,
            Function<Namespace, NamespaceSettings> namespaces) {}

    private final @Nullable ConfigFile file;
    private final Config atStart;
    private volatile Loaded loaded;

    public LiveConfig(@Nullable Path path) {
        this.file = path == null ? null : new ConfigFile(path);
        this.atStart = file == null ? Config.EMPTY : file.read();
        this.loaded = load(atStart, folderOf(file), false);
    }

    /** For the settings that are read once. */
    public Config atStart() {
        return atStart;
    }

    /** What relative paths in the file start from. */
    public Path folder() {
        return folderOf(file);
    }

    /** Null for none. Throws {@link BadInput} if it cannot be written. */
    public @Nullable Path requestLog() {
        String name = atStart.requestLog();
        if (name == null || name.equals(RequestLog.STANDARD_OUTPUT)) {
            return name == null ? null : Path.of(name);
        }
        Path log = folder().resolve(name);
        if (Files.isDirectory(log) || !Files.isWritable(Files.exists(log) ? log : requireNonNull(log.getParent()))) {
            throw new BadInput(
                    "requestLog",
                    Text.quote(log.toString()) + " is not a file that can be written, in a folder that exists");
        }
        return log;
    }

    public CallerDirectory directory() {
        return loaded.directory;
    }

    public List<Issuer> issuers() {
        return loaded.issuers;
    }

    public NamespaceSettings settings(Namespace namespace) {
        return loaded.namespaces.apply(namespace);
    }

    /**
     * Reads the file again, or throws {@link BadInput} and changes nothing. For one thread.
     *
     * @param fully whether to read the certificates that it names, even if it is the same
     */
    public void reload(boolean fully) {
        Config config = file == null ? atStart : file.read();
        boolean changed = !config.equals(loaded.config);
        // An editor may have emptied the file on its way to saving it.
        if (changed && config.equals(Config.EMPTY)) {
            throw new BadInput(String.valueOf(file), "has no settings; to revoke every token, write `tokens: []`");
        } else if (changed || fully) {
            loaded = load(config, folder(), !loaded.directory.isOpen());
            LOG.info("Reloaded the tokens and namespaces of {}", file);
        }
    }

    /** The keys that have been changed in the file, and are not yet in force. */
    public List<String> awaitingRestart() {
        return loaded.config.equals(atStart) ? List.of() : loaded.config.fixedKeysChangedFrom(atStart);
    }

    /** A server that has had tokens never opens by losing them. */
    private static Loaded load(Config config, Path folder, boolean guarded) {
        CallerDirectory directory = config.directory();
        return new Loaded(
                config,
                guarded && directory.isOpen() ? new CallerDirectory(List.of(), Grants.NONE, Map.of()) : directory,
                config.issuers(),
                config.namespaceSettings(folder));
    }

    private static Path folderOf(@Nullable ConfigFile file) {
        return file == null ? Path.of("") : file.folder();
    }
}
