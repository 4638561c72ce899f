package dev.cacheledger.api;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import java.util.List;

/** The blobs that a key's value is useless without. */
@Internal
public record Needs(List<Digest> digests) {}
