/**
 * shacache, a store of blobs by their SHA-512, and shadir, a directory in which one key lists many signed entries.
 */
@NullMarked
package dev.cacheledger.protocol.sha;

import org.jspecify.annotations.NullMarked;
