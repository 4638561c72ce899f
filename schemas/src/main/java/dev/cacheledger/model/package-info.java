/**
 * Keys, ids, digests and the other small values of the ledger.
 * Each checks itself when made, so holding one means that it is valid.
 */
@NullMarked
package dev.cacheledger.model;

import org.jspecify.annotations.NullMarked;
