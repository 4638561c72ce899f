/**
 * The ledger as the protocols see it: lookups and writes that span the log, the partitions and the blob store.
 * It knows nothing of HTTP. A write is <i>uploaded</i>, then <i>appended</i>, then <i>applied</i>, and only then answered.
 */
@NullMarked
package dev.cacheledger.ledger;

import org.jspecify.annotations.NullMarked;
