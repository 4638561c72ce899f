package dev.cacheledger.triggers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Repo;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The configured repositories, by namespace. Nothing is ever fetched from anywhere else. */
public final class Repositories implements AutoCloseable {
    private final Map<Namespace, Map<Repo, WatchedRepo>> all = new HashMap<>();
    private final List<Mirror> mirrors = new ArrayList<>();
    private final Path folder;

    /** Mirrors' paths start from {@code folder}. Any mistake, an unset variable or a missing mirror included, is a {@link BadInput}. */
    public Repositories(
            @Nullable Map<String, List<RepoConfig>> config,
            Path folder,
            Map<String, String> environment,
            TriggerMetrics metrics) {
        this.folder = folder;
        if (config == null) {
            return;
        }
        config.forEach((name, repos) -> {
            Map<Repo, WatchedRepo> watched = new HashMap<>();
            all.put(new Namespace(Namespace.checkName("triggers", name)), watched);
            for (RepoConfig repo : requireNonNullElse(repos, List.<RepoConfig>of())) {
                if (repo == null) {
                    throw new BadInput("triggers." + name, "has an empty item");
                }
                String field = "triggers." + name + "[" + repo + "]";
                if (watched.put(repo.name(), open(field, repo, environment, metrics)) != null) {
                    throw new BadInput(field, "is given twice");
                }
            }
        });
    }

    Optional<WatchedRepo> find(Namespace namespace, Repo repo) {
        return Optional.ofNullable(all.getOrDefault(namespace, Map.of()).get(repo));
    }

    Collection<WatchedRepo> in(Namespace namespace) {
        return all.getOrDefault(namespace, Map.of()).values();
    }

    @Override
    public void close() {
        mirrors.forEach(Mirror::close);
    }

    private WatchedRepo open(String field, RepoConfig config, Map<String, String> environment, TriggerMetrics metrics) {
        String token = secret(field + ".token", config.token(), config.tokenEnv(), environment);
        String secret = secret(field + ".secret", config.secret(), config.secretEnv(), environment);
        if (token != null && !token.matches("[!-~]+")) {
            throw new BadInput(field + ".token", "must be printable ASCII, without spaces");
        }
        Mirror mirror = config.mirror() == null
                ? null
                : new Mirror(field + ".mirror", folder.resolve(config.mirror()), metrics);
        if (mirror != null) {
            mirrors.add(mirror);
        }
        Source source = switch (config.kind()) {
            case GITHUB -> new GitHubSource(config.name(), new ProviderApi(config, token, metrics));
            case GITLAB -> new GitLabSource(config.name(), new ProviderApi(config, token, metrics));
            case MIRROR -> requireNonNull(mirror);
        };
        return new WatchedRepo(
                config.name(),
                source,
                mirror,
                requireNonNullElse(config.paths(), List.of()),
                secret == null ? null : Bytes.of(secret.getBytes(UTF_8)));
    }

    private static @Nullable String secret(
            String field, @Nullable String given, @Nullable String variable, Map<String, String> environment) {
        String value = variable == null ? given : environment.getOrDefault(variable, "");
        if (value != null && value.isBlank()) {
            // The variable goes unnamed, in case the secret itself was written in its place.
            throw variable == null
                    ? new BadInput(field, "is empty")
                    : new BadInput(field + "Env", "names a variable that is unset or empty");
        }
        return value == null ? null : value.strip();
    }
}
