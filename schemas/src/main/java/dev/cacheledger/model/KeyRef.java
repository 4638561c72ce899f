package dev.cacheledger.model;

/** A way to name a key: by its parts, its id or a shortcode. */
public sealed interface KeyRef permits Key, KeyId, Shortcode {
    /** Reads an id or a shortcode. */
    static KeyRef parse(String text) {
        int dash = text.lastIndexOf('-');
        if (dash > 0) {
            return new Shortcode(text.substring(0, dash), text.substring(dash + 1));
        }
        if (text.length() != 2 * KeyId.BYTES) {
            throw new BadInput(
                    "id", Text.quote(text) + " is neither an id (64 hex digits) nor a shortcode (like app-1a2b3c4)");
        }
        return new KeyId(text);
    }
}
