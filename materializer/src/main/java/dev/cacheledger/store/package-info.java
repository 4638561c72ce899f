/**
 * The tables in RocksDB: one database for each partition.
 */
@NullMarked
package dev.cacheledger.store;

import org.jspecify.annotations.NullMarked;
