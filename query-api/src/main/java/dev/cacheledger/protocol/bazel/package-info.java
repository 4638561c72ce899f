/**
 * Bazel's HTTP protocol, which SCons speaks too.
 */
@NullMarked
package dev.cacheledger.protocol.bazel;

import org.jspecify.annotations.NullMarked;
