package dev.cacheledger.triggers;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Repo;
import dev.cacheledger.model.Words;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One repository in the configuration file.
 *
 * @param source where files are fetched from; by default the mirror if there is one, else what the host implies
 * @param paths the files that pushes are watched for
 * @param token for the provider's API
 * @param secret of the webhook
 */
public record RepoConfig(
        @Nullable String repo,
        @Nullable String source,
        @Nullable String api,
        @Nullable String mirror,
        @Nullable List<String> paths,
        @Nullable String token,
        @Nullable String tokenEnv,
        @Nullable String secret,
        @Nullable String secretEnv) {
    private static final int MAX_PATHS = 256;

    enum Kind {
        GITHUB,
        GITLAB,
        MIRROR
    }

    public RepoConfig {
        // Checked now, while the parser can still say which repository is at fault.
        Kind kind = kindOf(Repo.parse("repo", requireNonNullElse(repo, "")), source, mirror);
        if (kind == Kind.MIRROR && (mirror == null || mirror.isBlank())) {
            throw new BadInput("mirror", "is missing; name the folder of a git repository");
        } else if (kind == Kind.MIRROR && (api != null || token != null || tokenEnv != null)) {
            throw new BadInput("source", "must be github or gitlab for `api` or a token to have any use");
        } else if (token != null && tokenEnv != null) {
            throw new BadInput("token", "give either this or tokenEnv");
        } else if (secret != null && secretEnv != null) {
            throw new BadInput("secret", "give either this or secretEnv");
        } else if (paths != null && paths.size() > MAX_PATHS) {
            throw new BadInput("paths", paths.size() + " were given; the limit is " + MAX_PATHS);
        }
        if (api != null) {
            parseApi(api);
        }
        if (paths != null) {
            paths = paths.stream()
                    .map(path -> FileAt.checkPath("paths", requireNonNullElse(path, "")))
                    .distinct()
                    .toList();
        }
    }

    Repo name() {
        return Repo.parse("repo", requireNonNull(repo));
    }

    Kind kind() {
        return kindOf(name(), source, mirror);
    }

    URI apiUrl() {
        if (api != null) {
            return parseApi(api);
        }
        String host = name().host();
        return parseApi(
                host.equals("github.com")
                        ? "https://api.github.com"
                        : "https://" + host + (kind() == Kind.GITHUB ? "/api/v3" : "/api/v4"));
    }

    private static Kind kindOf(Repo repo, @Nullable String source, @Nullable String mirror) {
        if (source != null) {
            return Words.parse("source", source, Kind.class);
        } else if (mirror != null) {
            return Kind.MIRROR;
        }
        return switch (repo.host()) {
            case "github.com" -> Kind.GITHUB;
            case "gitlab.com" -> Kind.GITLAB;
            default -> throw new BadInput("source", "is missing; write github, gitlab or mirror");
        };
    }

    private static URI parseApi(String text) {
        BadInput bad = new BadInput("api", "must look like https://HOST/PATH, with no password or query in it");
        try {
            URI url = new URI(text.replaceFirst("/+$", ""));
            if (!text.matches("https?://[^@?#]+") || url.getHost() == null) {
                throw bad;
            }
            return url;
        } catch (URISyntaxException e) {
            throw bad;
        }
    }

    /** Leaves out all that could be a secret. */
    @Override
    public String toString() {
        return name().toString();
    }
}
