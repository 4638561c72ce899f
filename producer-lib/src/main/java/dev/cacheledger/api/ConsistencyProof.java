package dev.cacheledger.api;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Internal;
import java.util.List;

/** Shows that a log only grew between two sizes. */
@Internal
public record ConsistencyProof(List<Bytes> proof) {}
