/**
 * Events that have been sealed before the log was cut.
 */
@NullMarked
package dev.cacheledger.archive;

import org.jspecify.annotations.NullMarked;
