package dev.cacheledger.config;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.access.CallerDirectory;
import dev.cacheledger.access.Grants;
import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.oidc.Issuer;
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

    private final @Nullable Path file;
    private final Config atStart;
    private volatile Loaded loaded;
    private String lastProblem = "";

    public LiveConfig(@Nullable Path file) {
        this.file = file;
        this.atStart = file == null ? Config.EMPTY : Config.read(file);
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

    public CallerDirectory directory() {
        return loaded.directory;
    }

    public List<Issuer> issuers() {
        return loaded.issuers;
    }

    public NamespaceSettings settings(Namespace namespace) {
        return loaded.namespaces.apply(namespace);
    }

    /** Reads the file again. For one thread. */
    public void reload() {
        try {
            Config config = file == null ? atStart : Config.read(file);
            if (!config.equals(loaded.config)) {
                // An editor may have emptied the file on its way to saving it.
                if (config.equals(Config.EMPTY)) {
                    throw new BadInput(
                            String.valueOf(file), "has no settings; to revoke every token, write `tokens: []`");
                }
                loaded = load(config, folder(), !loaded.directory.isOpen());
                LOG.info("Reloaded the tokens and namespaces of {}", file);
            }
            lastProblem = "";
        } catch (BadInput e) {
            if (!lastProblem.equals(e.getMessage())) {
                LOG.warn("Keeping the configuration as it was, because of {}", e.getMessage());
            }
            lastProblem = String.valueOf(e.getMessage());
        }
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

    private static Path folderOf(@Nullable Path file) {
        return file == null ? Path.of("") : requireNonNull(file.toAbsolutePath().getParent());
    }
}
