/**
 * The routes that work on a whole ledger: verify, export and import.
 */
@NullMarked
package dev.cacheledger.protocol.admin;

import org.jspecify.annotations.NullMarked;
