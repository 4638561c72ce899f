package dev.cacheledger.operations;

import dev.cacheledger.event.Selector;
import dev.cacheledger.model.KeyRef;
import org.jspecify.annotations.Nullable;

/**
 * What a list is narrowed to, and which page of it is wanted.
 *
 * @param id the one key to keep to, which may be a shortcode
 * @param next the {@code next} of the page before
 */
public record Listing(
        Selector selector, @Nullable KeyRef id, @Nullable String next, int limit) {}
