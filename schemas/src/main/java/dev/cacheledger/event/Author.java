package dev.cacheledger.event;

import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import org.jspecify.annotations.Nullable;

/**
 * Who is behind a request or an event.
 *
 * @param actor the authenticated name
 * @param run the CI job, which is only what the client says
 * @param scope what confines the actor, or null for none
 */
public record Author(
        String actor, @Nullable String run, @Nullable String scope) {
    /** The server itself. */
    public static final Author LEDGER = of("cacheledger");

    public Author {
        Text.checkIdentifier("writer", actor);
        if (run != null) {
            Text.checkIdentifier("run", run);
        }
        if (scope != null) {
            Namespace.checkName("scope", scope);
        }
    }

    public static Author of(String actor) {
        return new Author(actor, null, null);
    }
}
