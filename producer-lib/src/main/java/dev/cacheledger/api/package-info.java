/**
 * The JSON documents of the native HTTP API, as records that the server and the client share.
 * The server may add fields to them, so read them and do not build them.
 */
@NullMarked
package dev.cacheledger.api;

import org.jspecify.annotations.NullMarked;
