package dev.cacheledger.api;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Namespace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who the caller is, and the namespaces that they may read.
 *
 * @param open whether the server runs without tokens
 * @param accessTrail whether the server records lookups; null from a version that does not say
 * @param warnings about the configuration of the node that answered, for an admin of every namespace
 * @param search null unless the request had a selector
 */
@Internal
public record Namespaces(
        String actor,
        @Nullable String scope,
        boolean open,
        List<Granted> namespaces,
        @Nullable Boolean accessTrail,

        @JsonInclude(JsonInclude.Include.NON_EMPTY) @Nullable
        List<String> warnings,

        @JsonInclude(JsonInclude.Include.NON_NULL) @Nullable Search search) {
    /**
     * Where a selector matches, among the namespaces that the caller may read.
     *
     * @param complete false if time ran out before all were searched
     */
    public record Search(List<Namespace> matching, boolean complete) {}

    /** A namespace, and the caller's highest role in it. */
    public record Granted(Namespace name, String role) {}
}
