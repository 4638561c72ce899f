/**
 * Functions whose results are computed once across a fleet, and shared through the ledger.
 * Start from {@link dev.cacheledger.memo.Memoizer}.
 */
@NullMarked
package dev.cacheledger.memo;

import org.jspecify.annotations.NullMarked;
