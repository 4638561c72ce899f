package dev.cacheledger.api;

import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Namespace;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Who the caller is, and the namespaces that they may read.
 *
 * @param open whether the server runs without tokens
 */
@Internal
public record Namespaces(String actor, @Nullable String scope, boolean open, List<Granted> namespaces) {
    /** A namespace, and the caller's highest role in it. */
    public record Granted(Namespace name, String role) {}
}
