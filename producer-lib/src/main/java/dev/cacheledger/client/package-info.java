/**
 * The client of the native HTTP API.
 * Start at {@link dev.cacheledger.client.LedgerClient}.
 */
@NullMarked
package dev.cacheledger.client;

import org.jspecify.annotations.NullMarked;
