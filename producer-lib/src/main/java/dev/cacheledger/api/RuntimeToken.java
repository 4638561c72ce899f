package dev.cacheledger.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Internal;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/**
 * A session in the shape of the Actions runtime's JWT. BuildKit reads that token's claims without checking them, and fails
 * without them. The session stands in for the signature, and is all that the server reads.
 */
@Internal
public final class RuntimeToken {
    private static final String HEADER =
            encode("{\"alg\":\"HS256\",\"typ\":\"JWT\",\"kid\":\"cacheledger\"}".getBytes(UTF_8)) + ".";

    private record Claims(String ac, long nbf, long exp) {}

    private RuntimeToken() {}

    public static String of(SessionView session) {
        return HEADER
                + encode(Json.write(new Claims(
                        accessOf(session.scope()), 1, session.expiresAt().getEpochSecond()))) + "."
                + encode(session.token().getBytes(UTF_8));
    }

    /** The session in a token of this shape. Any other token is returned as it is. */
    public static String unwrap(String token) {
        return token.startsWith(HEADER)
                ? new String(
                        Bytes.fromBase64("Authorization", token.substring(token.lastIndexOf('.') + 1))
                                .toArray(),
                        UTF_8)
                : token;
    }

    /**
     * BuildKit keeps an index for each scope that is named here, and writes to the one with permission 3. The session decides what is really allowed.
     */
    private static String accessOf(@Nullable String scope) {
        return "[" + (scope == null ? grant("", 3) : grant("/" + scope, 3) + "," + grant("", 1)) + "]";
    }

    private static String grant(String suffix, int permission) {
        return "{\"Scope\":\"cacheledger" + suffix + "\",\"Permission\":" + permission + "}";
    }

    private static String encode(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }
}
