/**
 * The commands that look back: the log, readers, conflicts and figures; and verify, export, import and restore.
 */
@NullMarked
package dev.cacheledger.cli.audit;

import org.jspecify.annotations.NullMarked;
