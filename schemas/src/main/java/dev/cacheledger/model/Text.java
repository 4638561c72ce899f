package dev.cacheledger.model;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;

/** Checks on text from users, and ways to show it safely. */
@Internal
public final class Text {
    /** The order of strings' UTF-8 bytes, which {@link String#compareTo} departs from beyond U+FFFF. */
    public static final Comparator<String> BYTE_ORDER = Text::compareCodePoints;

    private static final int QUOTED_CHARS = 80;

    private Text() {}

    /** Accepts non-empty, well-formed Unicode of at most {@code maxBytes} in UTF-8. */
    public static String check(String field, String text, int maxBytes) {
        if (text.isEmpty()) {
            throw new BadInput(field, "is empty; give it a value");
        }
        if (hasLoneSurrogate(text)) {
            throw new BadInput(field, "is not valid Unicode");
        }
        if (text.length() * 3L > maxBytes && text.getBytes(UTF_8).length > maxBytes) {
            throw new BadInput(field, "is longer than the limit of " + maxBytes + " bytes");
        }
        return text;
    }

    /** Like {@link #check}, for an actor, a run or an event id: short, and on one line. */
    public static String checkIdentifier(String field, String text) {
        return checkPrintable(field, check(field, text, Limits.IDENTIFIER_BYTES));
    }

    /** Checks named values and returns them as an unmodifiable map in {@link #BYTE_ORDER}. */
    public static Map<String, String> checkPairs(String field, Map<String, String> pairs, int most, int valueBytes) {
        if (pairs.isEmpty()) {
            return Map.of();
        }
        if (pairs.size() > most) {
            throw new BadInput(field, pairs.size() + " were given; the limit is " + most);
        }
        SortedMap<String, String> sorted = new TreeMap<>(BYTE_ORDER);
        pairs.forEach((name, value) -> {
            if (!isPlain(name, Limits.NAME_BYTES) || value == null || !isPlain(value, valueBytes)) {
                checkPair(field, name, requireNonNullElse(value, ""), valueBytes);
            }
            sorted.put(name, value);
        });
        return Collections.unmodifiableMap(sorted);
    }

    public static Map<String, String> checkAttributes(Map<String, String> attributes) {
        return checkPairs("attr", attributes, Limits.ATTRIBUTES, Limits.ATTRIBUTE_BYTES);
    }

    /** The input as an error message shows it: quoted, escaped and cut short. */
    public static String quote(String text) {
        return "'" + escape(text.length() > QUOTED_CHARS ? text.substring(0, QUOTED_CHARS) + "..." : text) + "'";
    }

    /** Spells out the characters that could move a terminal's cursor, reorder its text or forge a line. */
    public static String escape(String text) {
        StringBuilder out = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            if (Character.isISOControl(c) || (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069)) {
                out.append(c == '\n' ? "\\n" : c == '\t' ? "\\t" : String.format("\\u%04x", c));
            } else {
                out.appendCodePoint(c);
            }
        });
        return out.toString();
    }

    private static void checkPair(String field, String name, String value, int valueBytes) {
        checkPrintable(field + " name", check(field + " name", name, Limits.NAME_BYTES));
        if (name.indexOf('=') >= 0) {
            throw new BadInput(field + " name", quote(name) + " must not contain '='");
        }
        check(field + "." + name, value, valueBytes);
    }

    /** Whether text passes every check here for a reason that one look shows, as nearly all keys do. */
    private static boolean isPlain(String text, int maxBytes) {
        boolean plain = !text.isEmpty() && text.length() <= maxBytes;
        for (int i = 0; plain && i < text.length(); i++) {
            char c = text.charAt(i);
            plain = c >= ' ' && c <= '~' && c != '=';
        }
        return plain;
    }

    private static String checkPrintable(String field, String text) {
        for (int i = 0; i < text.length(); i++) {
            if (Character.isISOControl(text.charAt(i))) {
                throw new BadInput(field, quote(text) + " must not contain control characters");
            }
        }
        return text;
    }

    private static boolean hasLoneSurrogate(String text) {
        int i = 0;
        while (i < text.length()) {
            int c = text.codePointAt(i);
            if (c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE) {
                return true;
            }
            i += Character.charCount(c);
        }
        return false;
    }

    private static int compareCodePoints(String a, String b) {
        for (int i = 0; i < Math.min(a.length(), b.length()); i++) {
            if (a.charAt(i) != b.charAt(i)) {
                return Integer.compare(a.codePointAt(i), b.codePointAt(i));
            }
        }
        return Integer.compare(a.length(), b.length());
    }
}
