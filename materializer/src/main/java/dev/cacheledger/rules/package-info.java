/**
 * What each event does to an entry, and which claim a reader is served.
 * Plain functions over immutable values: no Kafka, no store, no clock.
 */
@NullMarked
package dev.cacheledger.rules;

import org.jspecify.annotations.NullMarked;
