/**
 * {@code cacheledger run}: caches a command's output and files, under a key made of what it depends on.
 */
@NullMarked
package dev.cacheledger.cli.run;

import org.jspecify.annotations.NullMarked;
