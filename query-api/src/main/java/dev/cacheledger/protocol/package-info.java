/**
 * What the build tools' protocols have in common. Each protocol is a small package below this one,
 * which maps a request to a key and an answer to a status.
 */
@NullMarked
package dev.cacheledger.protocol;

import org.jspecify.annotations.NullMarked;
