package dev.cacheledger.tools;

import dev.cacheledger.api.EntryOutputs;
import java.util.List;

/**
 * The files that a value stands for.
 *
 * @param complete false if the value was too large to read to its end
 */
public record OutputList(List<EntryOutputs.Output> outputs, boolean complete) {}
