/**
 * Which CI job an OIDC ID token comes from, and what the configuration's rules let it do.
 */
@NullMarked
package dev.cacheledger.oidc;

import org.jspecify.annotations.NullMarked;
