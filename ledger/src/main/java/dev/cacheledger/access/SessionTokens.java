package dev.cacheledger.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cacheledger.api.Json;
import dev.cacheledger.api.SessionView;
import java.io.IOException;
import java.security.MessageDigest;
import java.util.Base64;
import org.apache.commons.codec.digest.HmacAlgorithms;
import org.apache.commons.codec.digest.HmacUtils;
import org.jspecify.annotations.Nullable;

/**
 * Turns sessions into tokens and back. A token is its session as JSON, and an HMAC of that. So any node that has the key can
 * check it, and nothing is stored. It has only characters that are safe in a URL.
 */
public final class SessionTokens {
    /** No header is longer. */
    private static final int MAX_CHARS = 64 * 1024;

    private static final int CACHED_CHARS = 4 << 20;

    private final byte[] key;
    private final Cache<String, Session> checked = Caffeine.newBuilder()
            .maximumWeight(CACHED_CHARS)
            .weigher((String token, Session session) -> token.length())
            .build();

    public SessionTokens(byte[] key) {
        this.key = key.clone();
    }

    String issue(Session session) {
        String body = SessionView.PREFIX + encode(Json.write(session));
        return body + "." + code(body);
    }

    /** Null unless this ledger issued the token. The session may have ended. */
    @Nullable
    Session read(String token) {
        return token.startsWith(SessionView.PREFIX) && token.length() <= MAX_CHARS
                ? checked.get(token, this::check)
                : null;
    }

    private @Nullable Session check(String token) {
        int dot = token.lastIndexOf('.');
        if (dot < 0
                || !MessageDigest.isEqual(
                        code(token.substring(0, dot)).getBytes(UTF_8),
                        token.substring(dot + 1).getBytes(UTF_8))) {
            return null;
        }
        try {
            return Json.MAPPER.readValue(
                    Base64.getUrlDecoder().decode(token.substring(SessionView.PREFIX.length(), dot)), Session.class);
        } catch (IOException ofAnotherVersion) {
            return null;
        }
    }

    private String code(String body) {
        return encode(new HmacUtils(HmacAlgorithms.HMAC_SHA_256, key).hmac(body));
    }

    private static String encode(byte[] bytes) {
        return Base64.getUrlEncoder().withoutPadding().encodeToString(bytes);
    }
}
