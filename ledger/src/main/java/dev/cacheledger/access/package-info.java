/**
 * Who a caller is, and what they may do. An {@link dev.cacheledger.access.Authenticator} gives the caller, and each
 * operation takes a {@link dev.cacheledger.access.Permit}.
 */
@NullMarked
package dev.cacheledger.access;

import org.jspecify.annotations.NullMarked;
