package dev.cacheledger.api;

import dev.cacheledger.model.Internal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A page of readers, by actor and run. */
@Internal
public record Readers(List<ReaderView> readers, @Nullable String next) {}
