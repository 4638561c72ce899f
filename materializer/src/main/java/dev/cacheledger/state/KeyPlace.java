package dev.cacheledger.state;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;

/** Where a key stands in a scan of every namespace. */
public record KeyPlace(Namespace namespace, KeyId id) {}
