/**
 * How nodes put queries to each other. A request is authorized, and its events are appended, by the node that received
 * it; only questions about a partition's state travel, and only nodes may ask them.
 */
@NullMarked
package dev.cacheledger.cluster;

import org.jspecify.annotations.NullMarked;
