package dev.cacheledger.event;

import dev.cacheledger.model.Digest;
import org.jspecify.annotations.Nullable;

/** What must be being served for an insert to go ahead: one value, or with a null digest, nothing. */
public record Expect(@Nullable Digest digest) {
    public static final Expect NONE = new Expect(null);

    public static Expect parse(String text) {
        return text.equals("none") ? NONE : new Expect(Digest.parse("expect", text));
    }

    @Override
    public String toString() {
        return digest == null ? "none" : digest.toString();
    }
}
