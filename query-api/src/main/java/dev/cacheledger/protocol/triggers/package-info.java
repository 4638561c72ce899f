/**
 * The routes of the trigger cache: lookups, and the push webhooks of GitHub and GitLab.
 */
@NullMarked
package dev.cacheledger.protocol.triggers;

import org.jspecify.annotations.NullMarked;
