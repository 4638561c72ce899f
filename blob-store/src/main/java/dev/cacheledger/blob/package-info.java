/**
 * Content-addressed bytes. {@link dev.cacheledger.blob.BlobStore} is the one interface;
 * each store keeps bytes somewhere, and each wrapper adds the one thing that it is named for.
 */
@NullMarked
package dev.cacheledger.blob;

import org.jspecify.annotations.NullMarked;
