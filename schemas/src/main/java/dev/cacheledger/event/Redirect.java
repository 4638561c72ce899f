package dev.cacheledger.event;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;

/** Points a key at another key of the namespace. */
public record Redirect(Key from, Key to) implements Change {
    public Redirect {
        if (!from.namespace().equals(to.namespace())) {
            throw new BadInput("to", "a redirect cannot leave the namespace " + from.namespace());
        }
    }

    @Override
    public Namespace namespace() {
        return from.namespace();
    }

    @Override
    public KeyId id() {
        return from.id();
    }

    @Internal
    @Override
    public Kind kind() {
        return Kind.REDIRECT;
    }
}
