package dev.cacheledger.model;

import java.util.Collection;

/** A name for a key that people can read out: its label, and enough of its id to be unique under that label. */
public record Shortcode(String label, String prefix) implements KeyRef {
    public static final int MIN_DIGITS = 7;

    public Shortcode {
        Text.check("id", label, Limits.PART_BYTES);
        if (prefix.length() < MIN_DIGITS || prefix.length() > 2 * KeyId.BYTES || !Hex.isHex(prefix)) {
            throw new BadInput(
                    "id",
                    Text.quote(label + "-" + prefix) + " must end in at least " + MIN_DIGITS + " lowercase hex digits");
        }
    }

    /** The shortest code that tells {@code key} from all {@code others}, among which it may itself be. */
    public static Shortcode of(Key key, Collection<Key> others) {
        String hex = key.id().hex();
        int digits = MIN_DIGITS;
        for (Key other : others) {
            if (!other.equals(key) && other.label().equals(key.label())) {
                while (other.id().hex().startsWith(hex.substring(0, digits))) {
                    digits++;
                }
            }
        }
        return new Shortcode(key.label(), hex.substring(0, digits));
    }

    public boolean matches(Key key) {
        return key.label().equals(label) && key.id().hex().startsWith(prefix);
    }

    @Override
    public String toString() {
        return label + "-" + prefix;
    }
}
