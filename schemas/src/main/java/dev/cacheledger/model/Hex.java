package dev.cacheledger.model;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.HexFormat;

/**
 * Lowercase hex, which every lookup reads and writes several times. Digits and letters alternate at random in a hash, so
 * nothing here branches on them, as {@link HexFormat} does.
 */
@Internal
public final class Hex {
    private static final byte[] DIGITS = "0123456789abcdef".getBytes(ISO_8859_1);

    private Hex() {}

    public static boolean isHex(String text) {
        int wrong = 0;
        for (int i = 0; i < text.length(); i++) {
            char c = text.charAt(i);
            wrong |= ((c - '0') | ('9' - c)) & ((c - 'a') | ('f' - c));
        }
        return wrong >= 0;
    }

    public static String of(byte[] bytes) {
        byte[] text = new byte[2 * bytes.length];
        for (int i = 0; i < bytes.length; i++) {
            text[2 * i] = DIGITS[(bytes[i] >> 4) & 0xf];
            text[2 * i + 1] = DIGITS[bytes[i] & 0xf];
        }
        return new String(text, ISO_8859_1);
    }

    /** The reverse of {@link #of}, for text that is known to be hex. */
    static byte[] bytes(String hex) {
        byte[] bytes = new byte[hex.length() / 2];
        for (int i = 0; i < bytes.length; i++) {
            bytes[i] = (byte) (value(hex.charAt(2 * i)) << 4 | value(hex.charAt(2 * i + 1)));
        }
        return bytes;
    }

    /** Only the letters have bit 6 set. */
    private static int value(char digit) {
        return (digit & 0xf) + 9 * (digit >> 6);
    }
}
