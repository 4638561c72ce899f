/**
 * Gradle's HTTP build cache.
 */
@NullMarked
package dev.cacheledger.protocol.gradle;

import org.jspecify.annotations.NullMarked;
