/**
 * Go's external build cache: a local folder in front of the ledger.
 */
@NullMarked
package dev.cacheledger.cli.go;

import org.jspecify.annotations.NullMarked;
