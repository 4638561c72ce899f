/**
 * One server process, wired by hand: its data folder, its broker, its topics, and everything that stands on them.
 */
@NullMarked
package dev.cacheledger.node;

import org.jspecify.annotations.NullMarked;
