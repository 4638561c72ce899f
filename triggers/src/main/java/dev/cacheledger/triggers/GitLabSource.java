package dev.cacheledger.triggers;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.Repo;
import java.util.Optional;

/** Files from GitLab's repository files API. */
record GitLabSource(Repo repo, ProviderApi api) implements Source {
    @Override
    public Optional<byte[]> read(String commit, String path) {
        String base = "/projects/" + ProviderApi.encode(repo.path()) + "/repository";
        ProviderApi.Answer file = api.get(base + "/files/" + ProviderApi.encode(path) + "/raw?ref=" + commit, "*/*");
        if (file.found()) {
            return Optional.of(file.body().toArray());
        }
        // An unknown project or commit is a 404 too, and must not be cached as an absent file.
        if (!new String(file.body().toArray(), UTF_8).contains("404 File Not Found")
                && !api.get(base + "/commits/" + commit, "application/json").found()) {
            throw api.unknownCommit(commit);
        }
        return Optional.empty();
    }
}
