/**
 * A Nix binary cache: archives as blobs, and a narinfo as a claim that needs its archive.
 */
@NullMarked
package dev.cacheledger.tools.nix;

import org.jspecify.annotations.NullMarked;
