package dev.cacheledger.api;

/** How many of the events that were sent were new. */
public record Imported(int events) {}
