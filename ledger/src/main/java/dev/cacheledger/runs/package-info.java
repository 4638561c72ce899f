/**
 * What CI jobs did, which depended on which, and the withdrawal that follows a bad value through them.
 */
@NullMarked
package dev.cacheledger.runs;

import org.jspecify.annotations.NullMarked;
