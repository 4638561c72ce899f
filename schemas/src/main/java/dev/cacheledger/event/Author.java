package dev.cacheledger.event;

import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import org.jspecify.annotations.Nullable;

/**
 * Who is behind a request or an event.
 *
 * @param actor the authenticated name
 * @param run the CI job, which is only what the client says unless {@code labels} has it verified
 * @param scope what confines the actor, or null for none
 */
public record Author(
        String actor, @Nullable String run, @Nullable String scope, Labels labels) {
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

    public Author(String actor, @Nullable String run, @Nullable String scope) {
        this(actor, run, scope, Labels.NONE);
    }

    public Author withLabels(Labels labels) {
        return new Author(actor, run, scope, labels);
    }

    public static Author of(String actor) {
        return new Author(actor, null, null);
    }
}
