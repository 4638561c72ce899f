package dev.cacheledger.api;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Internal;
import java.util.List;

/**
 * Shows that an insert is in a partition's log.
 *
 * @param index its place among the leaves, from 0
 * @param checkpoint the signed head that the proof leads to
 */
@Internal
public record InclusionProof(int partition, long index, Bytes leaf, List<Bytes> proof, String checkpoint) {}
