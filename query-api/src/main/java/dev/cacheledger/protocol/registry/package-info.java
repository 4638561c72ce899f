/**
 * The ledger's own schemas, in Schema Registry's REST dialect, for when no registry is configured.
 */
@NullMarked
package dev.cacheledger.protocol.registry;

import org.jspecify.annotations.NullMarked;
