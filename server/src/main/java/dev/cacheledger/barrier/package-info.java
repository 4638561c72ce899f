/**
 * Where a partition ends on a Kafka cluster, by the word of a leader that is shown to be one still.
 */
@NullMarked
package dev.cacheledger.barrier;

import org.jspecify.annotations.NullMarked;
