/**
 * The remote cache of Maven's build cache extension.
 */
@NullMarked
package dev.cacheledger.protocol.maven;

import org.jspecify.annotations.NullMarked;
