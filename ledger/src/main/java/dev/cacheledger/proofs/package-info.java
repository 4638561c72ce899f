/**
 * The log's signed checkpoints, and the proofs that lead to them.
 */
@NullMarked
package dev.cacheledger.proofs;

import org.jspecify.annotations.NullMarked;
