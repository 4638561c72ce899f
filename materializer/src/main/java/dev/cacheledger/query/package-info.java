/**
 * The questions that a partition answers, and the one interface through which they are asked.
 * Questions and answers are plain records, so that they can travel to the node that owns the partition.
 */
@NullMarked
package dev.cacheledger.query;

import org.jspecify.annotations.NullMarked;
