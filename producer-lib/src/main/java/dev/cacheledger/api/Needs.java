package dev.cacheledger.api;

import dev.cacheledger.model.Digest;
import java.util.List;

/** The blobs that a key's value is useless without. */
public record Needs(List<Digest> digests) {}
