/**
 * What the commands share: the terminal, the options of a client, and how answers are put in words.
 */
@NullMarked
package dev.cacheledger.cli.common;

import org.jspecify.annotations.NullMarked;
