/**
 * The HTTP server: a table of routes, a request as a {@link dev.cacheledger.http.Call}, an answer as a
 * {@link dev.cacheledger.http.Reply}, and the one place where failures become statuses.
 */
@NullMarked
package dev.cacheledger.http;

import org.jspecify.annotations.NullMarked;
