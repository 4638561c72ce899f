package dev.cacheledger.api;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.Internal;
import java.net.URLEncoder;

/** The native API's own headers. */
@Internal
public final class Headers {
    public static final String EVENT_ID = "Idempotency-Key";
    public static final String WRITER = "X-Ledger-Writer";
    public static final String RUN = "X-Ledger-Run";
    public static final String ID = "X-Ledger-Id";
    public static final String STATUS = "X-Ledger-Status";
    public static final String REASON = "X-Ledger-Reason";
    public static final String DIGEST = "X-Ledger-Digest";
    public static final String EXPIRES = "X-Ledger-Expires";
    public static final String ALERT = "X-Ledger-Alert";

    /** Marks percent-encoded text, as in RFC 8187, for clients that can send only ASCII in a header. */
    public static final String ENCODED = "UTF-8''";

    private Headers() {}

    /** Leaves plain ASCII as it is. */
    public static String encode(String text) {
        boolean plain = text.chars().allMatch(c -> c >= ' ' && c <= '~') && text.equals(text.strip());
        return plain && !text.startsWith(ENCODED)
                ? text
                : ENCODED + URLEncoder.encode(text, UTF_8).replace("+", "%20");
    }
}
