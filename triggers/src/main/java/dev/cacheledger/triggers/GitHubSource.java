package dev.cacheledger.triggers;

import dev.cacheledger.model.Repo;
import java.util.Optional;

/** Files from GitHub's contents API. */
record GitHubSource(Repo repo, ProviderApi api) implements Source {
    @Override
    public Optional<byte[]> read(String commit, String path) {
        String base = "/repos/" + encode(repo.path());
        ProviderApi.Answer file =
                api.get(base + "/contents/" + encode(path) + "?ref=" + commit, "application/vnd.github.raw+json");
        if (file.found()) {
            byte[] bytes = file.body().toArray();
            boolean folder = file.type().startsWith("application/json") && bytes.length > 0 && bytes[0] == '[';
            return folder ? Optional.empty() : Optional.of(bytes);
        }
        // A token without access gets the same 404, and that must not be cached as an absent file.
        if (!api.get(base + "/git/commits/" + commit, "application/vnd.github+json")
                .found()) {
            throw api.unknownCommit(commit);
        }
        return Optional.empty();
    }

    private static String encode(String path) {
        return ProviderApi.encode(path).replace("%2F", "/");
    }
}
