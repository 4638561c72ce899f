/**
 * The commands that are about a CI job: its session, and what it did.
 */
@NullMarked
package dev.cacheledger.cli.job;

import org.jspecify.annotations.NullMarked;
