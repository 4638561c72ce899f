/**
 * The commands on single keys and selectors, and {@code serve}. One class is one command.
 */
@NullMarked
package dev.cacheledger.cli.command;

import org.jspecify.annotations.NullMarked;
