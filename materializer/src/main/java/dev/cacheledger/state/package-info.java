/**
 * One partition's derived state: its tables, their formats, and the fold that fills them.
 * It is written against {@link dev.cacheledger.state.Tables}, so a replay needs no Kafka Streams.
 */
@NullMarked
package dev.cacheledger.state;

import org.jspecify.annotations.NullMarked;
