package dev.cacheledger.cli.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;

/**
 * Holds any bytes in a string, for arguments and variables, which need not be UTF-8. A byte that is not part of a
 * character becomes a lone surrogate, U+DC80 to U+DCFF. So do the bytes of U+FFFD, which leaves that character to mean
 * that some other decoder has lost bytes.
 */
public final class RawText {
    private static final int ESCAPE = 0xdc00;
    private static final String REPLACEMENT = "\ufffd";
    private static final String ESCAPED_REPLACEMENT = "\udcef\udcbf\udcbd";

    private RawText() {}

    public static String decode(byte[] bytes) {
        CharsetDecoder decoder = UTF_8.newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer out = CharBuffer.allocate(bytes.length);
        while (decoder.decode(in, out, true).isError()) {
            out.put((char) (ESCAPE + Byte.toUnsignedInt(in.get())));
        }
        return out.flip().toString().replace(REPLACEMENT, ESCAPED_REPLACEMENT);
    }

    public static byte[] encode(String text) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        text.codePoints().forEach(c -> {
            if (isEscape(c)) {
                out.write(c - ESCAPE);
            } else {
                out.writeBytes(Character.toString(c).getBytes(UTF_8));
            }
        });
        return out.toByteArray();
    }

    /** Whether a string holds no escaped byte, so that the rest of Java can handle it. */
    public static boolean isText(String text) {
        return text.codePoints().noneMatch(RawText::isEscape);
    }

    /** Whether the JDK, in decoding a string, may have replaced bytes that were not UTF-8. */
    public static boolean isLossy(String text) {
        return text.contains(REPLACEMENT);
    }

    private static boolean isEscape(int codePoint) {
        return codePoint >= ESCAPE + 0x80 && codePoint <= ESCAPE + 0xff;
    }
}
