package dev.cacheledger.api;

import dev.cacheledger.model.Internal;
import java.util.List;

/**
 * The runs that one depended on, and those that depended on it. Each list has the nearest first.
 *
 * @param complete false if some were left out within the depth that was asked for
 */
@Internal
public record RunGraph(List<Edge> upstream, List<Edge> downstream, boolean complete) {
    /** The run {@code to} had this many hits of what {@code from} wrote. {@code depth} is 1 beside the run itself. */
    public record Edge(String from, String to, long hits, int depth) {}
}
