package dev.cacheledger.http;

import dev.cacheledger.model.BadInput;
import java.nio.ByteBuffer;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** What a request's {@code Authorization} header says. Either may be null. */
record Credentials(@Nullable String user, @Nullable String secret) {
    static Credentials of(@Nullable String header) {
        if (header == null || !header.regionMatches(true, 0, "Basic ", 0, 6)) {
            boolean bearer = header != null && header.regionMatches(true, 0, "Bearer ", 0, 7);
            return new Credentials(
                    null,
                    header != null && bearer ? emptyToNull(header.substring(7).strip()) : null);
        }
        String pair;
        try {
            pair = Percent.utf8(
                    "Authorization",
                    ByteBuffer.wrap(
                            Base64.getDecoder().decode(header.substring(6).strip())));
        } catch (IllegalArgumentException e) {
            throw new BadInput("Authorization", "is not valid Basic credentials");
        }
        int colon = pair.indexOf(':');
        return colon < 0
                ? new Credentials(emptyToNull(pair), null)
                : new Credentials(emptyToNull(pair.substring(0, colon)), emptyToNull(pair.substring(colon + 1)));
    }

    private static @Nullable String emptyToNull(String text) {
        return text.isEmpty() ? null : text;
    }

    @Override
    public String toString() {
        return "Credentials[user=" + user + "]";
    }
}
