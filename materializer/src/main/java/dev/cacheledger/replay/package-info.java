/**
 * Reading the log from its start, apart from Kafka Streams: to check the live state against it, and to export it.
 */
@NullMarked
package dev.cacheledger.replay;

import org.jspecify.annotations.NullMarked;
