/**
 * Each build tool's cache logic. It takes a permit, a key's parts and bytes, and returns values.
 */
@NullMarked
package dev.cacheledger.tools;

import org.jspecify.annotations.NullMarked;
