package dev.cacheledger.api;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import java.util.List;

/**
 * The files that a build tool's values under one key stand for.
 *
 * @param values those that the caller could be served, the best first; none if the tool's format is not known
 * @param differing the first of the paths on which they disagree
 */
@Internal
public record EntryOutputs(List<Value> values, List<String> differing) {
    /**
     * One value's files.
     *
     * @param size of all of them
     * @param outputs the first of {@code count}
     * @param complete false if the value was too large to read to its end
     */
    public record Value(Digest digest, long size, int count, List<Output> outputs, boolean complete) {}

    /** A file, a folder or a link. Two have the same {@code hash} if they are the same. */
    public record Output(String path, long size, String hash) {}
}
