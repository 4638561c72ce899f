/**
 * Turborepo's remote cache.
 */
@NullMarked
package dev.cacheledger.protocol.turbo;

import org.jspecify.annotations.NullMarked;
