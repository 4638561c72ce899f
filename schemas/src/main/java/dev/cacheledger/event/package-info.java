/**
 * The events of the log, as immutable values.
 * They mirror the Avro schema, and check every limit when made.
 */
@NullMarked
package dev.cacheledger.event;

import org.jspecify.annotations.NullMarked;
