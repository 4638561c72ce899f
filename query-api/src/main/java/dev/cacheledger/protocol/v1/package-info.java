/**
 * The native API, under {@code /v1/ns/{namespace}}. Its documents are in producer-lib, and {@code openapi.yaml} describes it.
 */
@NullMarked
package dev.cacheledger.protocol.v1;

import org.jspecify.annotations.NullMarked;
