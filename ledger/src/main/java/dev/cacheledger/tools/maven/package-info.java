/**
 * The remote cache of Maven's build cache extension.
 */
@NullMarked
package dev.cacheledger.tools.maven;

import org.jspecify.annotations.NullMarked;
