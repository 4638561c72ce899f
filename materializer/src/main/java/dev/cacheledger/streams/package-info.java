/**
 * The Kafka Streams application that runs the fold, and the gate that lets a query through only once state is current.
 */
@NullMarked
package dev.cacheledger.streams;

import org.jspecify.annotations.NullMarked;
