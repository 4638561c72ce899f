package dev.cacheledger.triggers;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Repo;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A configured repository, ready for use.
 *
 * @param secret without one, its hooks are refused
 */
record WatchedRepo(
        Repo repo,
        Source source,
        @Nullable Mirror mirror,
        List<String> paths,
        @Nullable Bytes secret) {}
