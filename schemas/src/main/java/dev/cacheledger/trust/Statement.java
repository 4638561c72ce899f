package dev.cacheledger.trust;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import java.time.Instant;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a native signature says. It names the key, so it cannot be moved to another.
 *
 * @param expiresAt null for never
 */
public record Statement(
        KeyId id,
        Digest digest,
        Map<String, String> attributes,
        @Nullable Instant expiresAt) {
    private static final DateTimeFormatter MILLISECONDS =
            new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

    public Statement {
        attributes = Text.checkAttributes(attributes);
        expiresAt = expiresAt == null ? null : Times.checkTime("expiresAt", expiresAt);
    }

    /** The bytes that are signed: lines of text, so that {@code printf} and {@code openssl} can make a signature too. */
    public byte[] toBytes() {
        StringBuilder text = new StringBuilder("cacheledger-claim/1\n")
                .append("id ")
                .append(id)
                .append('\n')
                .append("digest ")
                .append(digest)
                .append('\n')
                .append("expires ")
                .append(expiresAt == null ? "never" : MILLISECONDS.format(expiresAt))
                .append('\n');
        attributes.forEach((name, value) -> text.append("attr ")
                .append(name)
                .append('=')
                .append(value.replace("%", "%25").replace("\n", "%0A"))
                .append('\n'));
        return text.toString().getBytes(UTF_8);
    }
}
