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
 * Turns records into tokens and back. A token is a prefix, the record as JSON, and an HMAC of both. So any node that has the key
 * can check it, and nothing is stored. It has only characters that are safe in a URL.
 */
public final class SignedTokens<T> {
    /** No header is longer. */
    private static final int MAX_CHARS = 64 * 1024;

    private static final int CACHED_CHARS = 4 << 20;

    private final byte[] key;
    private final String prefix;
    private final Class<T> type;
    private final Cache<String, T> checked = Caffeine.newBuilder()
            .maximumWeight(CACHED_CHARS)
            .weigher((String token, T content) -> token.length())
            .build();

    /** Each type has its own prefix, so that a token of one is never taken for another's. */
    SignedTokens(byte[] key, String prefix, Class<T> type) {
        this.key = key.clone();
        this.prefix = prefix;
        this.type = type;
    }

    public static SignedTokens<Session> ofSessions(byte[] key) {
        return new SignedTokens<>(key, SessionView.PREFIX, Session.class);
    }

    String issue(T content) {
        String body = prefix + encode(Json.write(content));
        return body + "." + code(body);
    }

    /** Null unless this ledger issued the token. It may have expired. */
    @Nullable
    T read(String token) {
        return token.startsWith(prefix) && token.length() <= MAX_CHARS ? checked.get(token, this::check) : null;
    }

    private @Nullable T check(String token) {
        int dot = token.lastIndexOf('.');
        if (dot < 0
                || !MessageDigest.isEqual(
                        code(token.substring(0, dot)).getBytes(UTF_8),
                        token.substring(dot + 1).getBytes(UTF_8))) {
            return null;
        }
        try {
            return Json.MAPPER.readValue(Base64.getUrlDecoder().decode(token.substring(prefix.length(), dot)), type);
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
