/**
 * The operations of the native API. Each takes a permit and a request's values, and returns a document.
 */
@NullMarked
package dev.cacheledger.operations;

import org.jspecify.annotations.NullMarked;
