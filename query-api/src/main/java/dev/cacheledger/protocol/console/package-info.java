/**
 * The web console's files. It runs in the browser, and is a client of the native API like any other.
 */
@NullMarked
package dev.cacheledger.protocol.console;

import org.jspecify.annotations.NullMarked;
