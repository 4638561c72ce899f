/**
 * Who a caller is, and what each route demands of them. {@link dev.cacheledger.access.Permissions} is the whole policy.
 */
@NullMarked
package dev.cacheledger.access;

import org.jspecify.annotations.NullMarked;
