/**
 * Events as Kafka records: Avro in Confluent's framing, and the schema registry that the framing refers to.
 * Internal to cacheledger.
 */
@NullMarked
package dev.cacheledger.wire;

import org.jspecify.annotations.NullMarked;
