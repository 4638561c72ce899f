package dev.cacheledger.model;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Byte counts as people write them: {@code 4096}, {@code 500MB}, {@code 10GiB}. */
@Internal
public final class Sizes {
    private static final Pattern SIZE = Pattern.compile("(\\d{1,15}(?:\\.\\d{1,3})?) ?(?:([KMGT])(I?))?B?");
    private static final String PREFIXES = "KMGT";
    private static final double LARGEST = 1L << 53;

    private Sizes() {}

    public static long parse(String field, String text) {
        Matcher size = SIZE.matcher(text.toUpperCase(Locale.ROOT));
        if (size.matches()) {
            int power = size.group(2) == null ? 0 : PREFIXES.indexOf(size.group(2)) + 1;
            double bytes = Double.parseDouble(size.group(1)) * Math.pow("I".equals(size.group(3)) ? 1024 : 1000, power);
            if (bytes <= LARGEST) {
                return Math.round(bytes);
            }
        }
        throw new BadInput(field, Text.quote(text) + " is not a size, such as 4096, 500MiB or 10GiB");
    }

    /** Rounds to one decimal place, for people. */
    public static String format(long bytes) {
        if (bytes < 1024) {
            return bytes + " B";
        }
        int power = Math.min(PREFIXES.length(), (63 - Long.numberOfLeadingZeros(bytes)) / 10);
        return String.format(Locale.ROOT, "%.1f %ciB", bytes / Math.pow(1024, power), PREFIXES.charAt(power - 1));
    }
}
