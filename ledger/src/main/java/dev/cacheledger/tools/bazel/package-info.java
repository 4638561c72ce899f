/**
 * Bazel's cache, which SCons uses too. Blobs certify themselves and need no event; each action's result is a claim that
 * needs the blobs that it names.
 */
@NullMarked
package dev.cacheledger.tools.bazel;

import org.jspecify.annotations.NullMarked;
