/**
 * The {@code cacheledger} command: its entry point, and how commands talk to a terminal and to a server.
 */
@NullMarked
package dev.cacheledger.cli;

import org.jspecify.annotations.NullMarked;
