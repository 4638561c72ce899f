/**
 * Bazel's HTTP cache, which SCons speaks too. Blobs under {@code cas/} certify themselves and need no event;
 * each result under {@code ac/} is a claim that needs the blobs it names.
 */
@NullMarked
package dev.cacheledger.protocol.bazel;

import org.jspecify.annotations.NullMarked;
