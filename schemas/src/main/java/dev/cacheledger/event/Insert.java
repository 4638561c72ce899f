package dev.cacheledger.event;

import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;

/** Adds a claim that a key has a value. */
public record Insert(Key key, Content content, Terms terms) implements Change {
    @Override
    public Namespace namespace() {
        return key.namespace();
    }

    @Override
    public KeyId id() {
        return key.id();
    }
}
