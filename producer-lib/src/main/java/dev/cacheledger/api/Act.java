package dev.cacheledger.api;

import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** Who reviewed or withdrew something, when, and in what words. */
public record Act(String actor, Instant time, @Nullable String note) {}
