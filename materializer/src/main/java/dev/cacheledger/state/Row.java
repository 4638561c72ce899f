package dev.cacheledger.state;

/** A key and its value. */
@SuppressWarnings("ArrayRecordComponent") // Rows are never compared.
public record Row(byte[] key, byte[] value) {}
