package dev.cacheledger.rules;

import org.jspecify.annotations.Nullable;

/** A review that stands. */
public record Approval(Stamp by, @Nullable String note) {}
