package dev.cacheledger.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.api.Headers;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.HexFormat;

/** Decodes text from a URL or a header strictly: replacing a bad byte would give two different keys the same id. */
public final class Percent {
    private Percent() {}

    /** {@code raw} has one char for each byte that was sent. */
    public static String decode(String field, String raw, boolean plusIsSpace) {
        if (isPlain(raw, plusIsSpace)) {
            return raw;
        }
        ByteBuffer bytes = ByteBuffer.allocate(raw.length());
        int i = 0;
        while (i < raw.length()) {
            char c = raw.charAt(i++);
            if (c != '%') {
                bytes.put((byte) (c == '+' && plusIsSpace ? ' ' : c));
            } else if (i + 2 <= raw.length()
                    && HexFormat.isHexDigit(raw.charAt(i))
                    && HexFormat.isHexDigit(raw.charAt(i + 1))) {
                bytes.put((byte) HexFormat.fromHexDigits(raw, i, i + 2));
                i += 2;
            } else {
                throw new BadInput(field, Text.quote(raw) + " has a stray '%'; write it as %25");
            }
        }
        return utf8(field, bytes.flip());
    }

    /** Reads a header that is UTF-8, either as it is or in the form of {@link Headers#encode}. */
    static String decodeHeader(String name, String raw) {
        return raw.startsWith(Headers.ENCODED)
                ? decode(name, raw.substring(Headers.ENCODED.length()), false)
                : utf8(name, ByteBuffer.wrap(raw.getBytes(ISO_8859_1)));
    }

    static String utf8(String field, ByteBuffer bytes) {
        try {
            return UTF_8.newDecoder().decode(bytes).toString();
        } catch (CharacterCodingException e) {
            throw new BadInput(field, "is not valid UTF-8");
        }
    }

    private static boolean isPlain(String raw, boolean plusIsSpace) {
        for (int i = 0; i < raw.length(); i++) {
            char c = raw.charAt(i);
            if (c == '%' || c > '~' || (c == '+' && plusIsSpace)) {
                return false;
            }
        }
        return true;
    }
}
