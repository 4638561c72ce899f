package dev.cacheledger.model;

import java.time.Duration;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.time.format.DateTimeParseException;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Times and durations as people write them: RFC 3339, and {@code 90s} or {@code 7d}. */
@Internal
public final class Times {
    private static final Instant LATEST = Instant.parse("9999-12-31T23:59:59.999Z");
    private static final Duration LONGEST = Duration.ofDays(36_500);
    private static final Pattern TERM = Pattern.compile("(\\d{1,13})(ms|s|m|h|d)");
    private static final List<Unit> UNITS = List.of(
            new Unit("d", 86_400_000),
            new Unit("h", 3_600_000),
            new Unit("m", 60_000),
            new Unit("s", 1000),
            new Unit("ms", 1));

    private record Unit(String suffix, long millis) {}

    private Times() {}

    public static Instant parseTime(String field, String text) {
        try {
            return checkTime(field, OffsetDateTime.parse(text).toInstant());
        } catch (DateTimeParseException e) {
            throw new BadInput(field, Text.quote(text) + " is not an RFC 3339 time, such as 2026-05-01T10:10:00Z");
        }
    }

    /** Accepts the years 1970 to 9999, and drops what is finer than the log's milliseconds. */
    public static Instant checkTime(String field, Instant time) {
        if (time.isBefore(Instant.EPOCH) || time.isAfter(LATEST)) {
            throw new BadInput(field, time + " is outside the years 1970 to 9999");
        }
        return time.truncatedTo(ChronoUnit.MILLIS);
    }

    /** Reads one or more terms of a number and a unit, as in {@code 1h30m}. */
    public static Duration parseDuration(String field, String text) {
        Matcher term = TERM.matcher(text);
        Duration total = Duration.ZERO;
        int at = 0;
        do {
            if (!term.region(at, text.length()).lookingAt()) {
                throw new BadInput(field, Text.quote(text) + " is not a duration, such as 500ms, 90s, 15m, 12h or 7d");
            }
            for (Unit unit : UNITS) {
                if (unit.suffix.equals(term.group(2))) {
                    total = total.plus(Duration.ofMillis(unit.millis).multipliedBy(Long.parseLong(term.group(1))));
                }
            }
            checkAtMost(field, total, LONGEST);
            at = term.end();
        } while (at < text.length());
        return total;
    }

    /** Accepts a life of one millisecond to a century. */
    public static Duration checkTtl(String field, Duration ttl) {
        checkAtMost(field, ttl, LONGEST);
        if (ttl.isNegative() || ttl.toMillis() == 0) {
            throw new BadInput(field, "must be at least 1ms");
        }
        return ttl.truncatedTo(ChronoUnit.MILLIS);
    }

    /** Writes a duration in the largest unit that holds it exactly. */
    public static String format(Duration duration) {
        long millis = duration.toMillis();
        Unit unit =
                UNITS.stream().filter(u -> millis % u.millis == 0).findFirst().orElseThrow();
        return millis == 0 ? "0s" : millis / unit.millis + unit.suffix;
    }

    public static Duration checkAtMost(String field, Duration duration, Duration limit) {
        if (duration.compareTo(limit) > 0) {
            throw new BadInput(field, "is longer than the limit of " + format(limit));
        }
        return duration;
    }

    public static Instant earlier(Instant a, Instant b) {
        return a.isBefore(b) ? a : b;
    }

    public static Instant later(Instant a, Instant b) {
        return a.isAfter(b) ? a : b;
    }
}
