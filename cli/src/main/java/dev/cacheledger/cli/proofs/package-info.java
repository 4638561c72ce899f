/**
 * Checks of the log that believe nothing that the server cannot prove.
 */
@NullMarked
package dev.cacheledger.cli.proofs;

import org.jspecify.annotations.NullMarked;
