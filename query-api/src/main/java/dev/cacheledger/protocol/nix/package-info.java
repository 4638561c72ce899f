/**
 * A Nix binary cache.
 */
@NullMarked
package dev.cacheledger.protocol.nix;

import org.jspecify.annotations.NullMarked;
