/**
 * Appends events straight to Kafka, for applications that are trusted with the topic.
 * Start at {@link dev.cacheledger.producer.LedgerProducer}.
 */
@NullMarked
package dev.cacheledger.producer;

import org.jspecify.annotations.NullMarked;
