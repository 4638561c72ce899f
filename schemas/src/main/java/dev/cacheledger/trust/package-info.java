/**
 * Signing claims, and checking their signatures against the certificates that a reader trusts.
 */
@NullMarked
package dev.cacheledger.trust;

import org.jspecify.annotations.NullMarked;
