package dev.cacheledger.api;

import dev.cacheledger.model.Internal;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A page of entries. It can be short, or empty, and still have a {@code next}. */
@Internal
public record Entries(List<EntryView> entries, @Nullable String next) {}
