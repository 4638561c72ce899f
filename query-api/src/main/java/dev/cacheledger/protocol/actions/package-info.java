/**
 * The GitHub Actions cache: both versions of its API, and the signed URLs that they hand out.
 */
@NullMarked
package dev.cacheledger.protocol.actions;

import org.jspecify.annotations.NullMarked;
