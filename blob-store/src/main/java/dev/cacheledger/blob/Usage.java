package dev.cacheledger.blob;

/**
 * How full a store is.
 *
 * @param maxBytes its budget, or 0 for none
 */
public record Usage(long bytes, long blobs, long maxBytes) {}
