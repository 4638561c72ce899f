/**
 * Decides, outside the fold, what a partition forgets, and cuts the log behind it.
 */
@NullMarked
package dev.cacheledger.sweep;

import org.jspecify.annotations.NullMarked;
