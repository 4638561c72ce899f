/**
 * The GitHub Actions cache: lookups by prefix, and uploads in parts under a lease.
 */
@NullMarked
package dev.cacheledger.tools.actions;

import org.jspecify.annotations.NullMarked;
