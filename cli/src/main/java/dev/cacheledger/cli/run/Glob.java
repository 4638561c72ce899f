package dev.cacheledger.cli.run;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A pattern of paths. Brackets and braces are common in folders' names, so they also match themselves.
 *
 * @param base the leading folders, which hold no wildcard
 * @param depth how far below them a match can be
 */
record Glob(String base, int depth, Pattern regex) {
    private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");
    private static final Pattern DOT_FOLDER = Pattern.compile("(^|[/{,])\\.\\.?/");
    private static final int MAX_NESTING = 4;
    private static final int MAX_DOUBLE_STARS = 8;

    /** Returns null for a plain path. */
    static @Nullable Glob parse(String text) {
        return parse(text, false);
    }

    /** Excluding too much gives wrong hits, so here {@code [id]} and {@code {id}} match only themselves. */
    static @Nullable Glob parseExclusion(String text) {
        return parse(text, true);
    }

    private static @Nullable Glob parse(String text, boolean exclusion) {
        Matcher wildcard = WILDCARD.matcher(text);
        if (!wildcard.find()) {
            return null;
        }
        int start = text.lastIndexOf('/', wildcard.start()) + 1;
        String pattern = text.substring(start).replaceAll("/+$", "");
        int depth = pattern.contains("**") ? Integer.MAX_VALUE : pattern.split("/", -1).length;
        String regex = new Translation(text, pattern, exclusion).whole();
        return new Glob(text.substring(0, start), depth, Pattern.compile(regex, Pattern.DOTALL));
    }

    /** Whether a path below the base, or a folder that it is in, matches. */
    boolean covers(Path relative) {
        for (Path path = relative; path != null; path = path.getParent()) {
            if (regex.matcher(path.toString()).matches()) {
                return true;
            }
        }
        return false;
    }

    /** Turns a pattern into a regular expression. */
    private static final class Translation {
        private final String text;
        private final String pattern;
        private final boolean exclusion;
        private int at;
        private int doubleStars;

        Translation(String text, String pattern, boolean exclusion) {
            this.text = text;
            this.pattern = pattern;
            this.exclusion = exclusion;
        }

        String whole() {
            if (DOT_FOLDER.matcher(pattern).find()) {
                throw bad("'.' and '..' must come before the first wildcard");
            }
            return sequence(0);
        }

        private String sequence(int nesting) {
            StringBuilder regex = new StringBuilder();
            while (at < pattern.length() && (nesting == 0 || ",}".indexOf(pattern.charAt(at)) < 0)) {
                regex.append(element(nesting));
            }
            return regex.toString();
        }

        private String element(int nesting) {
            if (take("**")) {
                if (++doubleStars > MAX_DOUBLE_STARS) {
                    throw bad("it has ** more than " + MAX_DOUBLE_STARS + " times");
                }
                return take("/") ? "(?:.*/)?" : ".*";
            } else if (take("*")) {
                return "[^/]*";
            } else if (take("?")) {
                return "[^/]";
            } else if (take("{")) {
                return braces(nesting + 1);
            } else if (!exclusion && take("[")) {
                return brackets();
            } else if (take("\\") && at == pattern.length()) {
                throw bad("it ends in a backslash");
            }
            int character = pattern.codePointAt(at);
            at += Character.charCount(character);
            return literal(character);
        }

        private String braces(int nesting) {
            if (nesting > MAX_NESTING) {
                throw bad("its braces are more than " + MAX_NESTING + " deep");
            }
            List<String> choices = new ArrayList<>();
            do {
                choices.add(sequence(nesting));
            } while (take(","));
            if (!take("}")) {
                throw bad("a '{' is not closed");
            }
            String itself = "\\{" + String.join(",", choices) + "\\}";
            return exclusion && choices.size() == 1 ? itself : "(?:" + String.join("|", choices) + "|" + itself + ")";
        }

        private String brackets() {
            int end = pattern.indexOf(']', at);
            if (end < 0 || pattern.substring(at, end).contains("/")) {
                throw bad("a '[' is not closed");
            }
            String inside = pattern.substring(at, end);
            at = end + 1;
            // As part of a name, what is between the brackets can hold wildcards of its own, as in [*].
            StringBuilder itself = new StringBuilder();
            inside.codePoints().forEach(c -> itself.append(c == '*' ? "[^/]*" : c == '?' ? "[^/]" : literal(c)));
            return "(?:\\[" + itself + "\\]" + oneOf(inside) + ")";
        }

        /** The alternative for one of a set of characters. There is none if a range runs backwards, as in [user-id]. */
        private static String oneOf(String inside) {
            boolean negated = inside.startsWith("!");
            int[] members = inside.codePoints().skip(negated ? 1 : 0).toArray();
            StringBuilder set = new StringBuilder();
            int i = 0;
            while (i < members.length) {
                boolean isRange = i + 2 < members.length && members[i + 1] == '-';
                int last = members[isRange ? i + 2 : i];
                if (last < members[i]) {
                    return "";
                }
                set.append(literal(members[i])).append('-').append(literal(last));
                i += isRange ? 3 : 1;
            }
            return set.isEmpty() ? "" : "|(?!/)[" + (negated ? "^" : "") + set + "]";
        }

        private static String literal(int character) {
            return "\\x{" + Integer.toHexString(character) + "}";
        }

        private boolean take(String expected) {
            boolean found = pattern.startsWith(expected, at);
            at += found ? expected.length() : 0;
            return found;
        }

        private BadInput bad(String reason) {
            return new BadInput(exclusion ? "--exclude" : "--input", Text.quote(text) + " is not a glob: " + reason);
        }
    }
}
