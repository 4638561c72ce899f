/**
 * Nx's self-hosted remote cache.
 */
@NullMarked
package dev.cacheledger.protocol.nx;

import org.jspecify.annotations.NullMarked;
