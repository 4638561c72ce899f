package dev.cacheledger.cluster;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.util.Objects.requireNonNullElse;

import java.security.MessageDigest;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.apache.commons.codec.digest.HmacUtils;
import org.jspecify.annotations.Nullable;

/** The secret that a ledger's nodes share. It is never sent: each message carries a code made with it. */
public final class ClusterKey {
    static final String HEADER = "X-Ledger-Node";

    private static final Duration MAX_AGE = Duration.ofMinutes(5);
    private static final Pattern STAMP = Pattern.compile("(\\d{1,12})\\.([0-9a-f]{64})");

    private final SecretKeySpec key;

    public ClusterKey(byte[] secret) {
        this.key = new SecretKeySpec(secret, "HmacSHA256");
    }

    /** A key for another purpose, which every node has too. */
    public byte[] derive(String purpose) {
        return HexFormat.of().parseHex(code("key for " + purpose, new byte[0]));
    }

    /** The header of a request. */
    String stamp(byte[] body) {
        String now = String.valueOf(Instant.now().getEpochSecond());
        return now + "." + code("request " + now, body);
    }

    /** Whether a header is recent enough for its request to be worth reading. */
    static boolean isFresh(@Nullable String stamp) {
        Matcher parts = STAMP.matcher(requireNonNullElse(stamp, ""));
        return parts.matches()
                && Math.abs(Instant.now().getEpochSecond() - Long.parseLong(parts.group(1))) <= MAX_AGE.toSeconds();
    }

    boolean admits(String stamp, byte[] body) {
        int dot = stamp.indexOf('.');
        return isFresh(stamp) && same(stamp.substring(dot + 1), code("request " + stamp.substring(0, dot), body));
    }

    /** The header of an answer, which fits only the request with {@code stamp}. */
    String seal(String stamp, byte[] answer) {
        return code("answer " + stamp, answer);
    }

    static boolean same(@Nullable String given, String expected) {
        return given != null && MessageDigest.isEqual(given.getBytes(US_ASCII), expected.getBytes(US_ASCII));
    }

    private String code(String context, byte[] body) {
        Mac mac = HmacUtils.getInitializedMac(key.getAlgorithm(), key.getEncoded());
        mac.update((context + "\n").getBytes(US_ASCII));
        return HexFormat.of().formatHex(mac.doFinal(body));
    }
}
