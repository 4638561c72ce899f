package dev.cacheledger.blob;

import java.time.Instant;

/** What a store knows of a blob without reading it. */
public record BlobInfo(BlobKey key, long size, Instant modified) {}
