/**
 * `cacheledger report`: caches Hipcheck's reports, and fails CI on those that ask for a review and have had none.
 * It needs only the JDK, and runs the user's own git, so that their credentials work.
 */
@NullMarked
package dev.cacheledger.cli.report;

import org.jspecify.annotations.NullMarked;
