package dev.cacheledger.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A page of readers, by actor and run. */
public record Readers(List<ReaderView> readers, @Nullable String next) {}
