/**
 * The commands that run a node. Only these have the server on their class path.
 */
@NullMarked
package dev.cacheledger.cli.serve;

import org.jspecify.annotations.NullMarked;
