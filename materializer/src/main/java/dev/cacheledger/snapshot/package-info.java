/**
 * Snapshots of the state, from which a fold starts once the log has been cut.
 */
@NullMarked
package dev.cacheledger.snapshot;

import org.jspecify.annotations.NullMarked;
