/**
 * {@code cacheledger fetch}: a download cache on shacache and shadir.
 */
@NullMarked
package dev.cacheledger.cli.fetch;

import org.jspecify.annotations.NullMarked;
