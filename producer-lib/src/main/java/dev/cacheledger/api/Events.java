package dev.cacheledger.api;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** A page of events, oldest first. */
public record Events(List<EventView> events, @Nullable String next) {}
