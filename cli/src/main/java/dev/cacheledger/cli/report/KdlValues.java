package dev.cacheledger.cli.report;

import static java.util.Objects.requireNonNullElse;

import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds the values in a KDL document that could name a file. It accepts any text: judging a policy is for hc. */
final class KdlValues {
    private static final Pattern RAW_START = Pattern.compile("r(#*+)\"|(#++)\"");
    private static final Pattern MACRO = Pattern.compile("#(rel|env)\\s*+\\(\\s*+");
    private static final Pattern WORD = Pattern.compile("(?:[^\\s\\p{Z}\"#(){};=/\\\\])++");

    /** @param relative whether it is in {@code #rel(...)}, which starts at the document's folder */
    record Value(String text, boolean relative) {}

    private final String text;
    private final List<Value> values = new ArrayList<>();
    private int at;
    private int depth;
    private boolean atNodeName = true;
    private String macro = "";

    /** The depth of the {@code /-} in force, which ends with its node, or after one item if it stands within one. */
    private int commentedAt = -1;

    private boolean commentsNode;

    private KdlValues(String text) {
        this.text = text;
    }

    static List<Value> in(String text) {
        KdlValues scanner = new KdlValues(text);
        while (scanner.at < text.length()) {
            scanner.step();
        }
        return scanner.values;
    }

    private void step() {
        Matcher match;
        if (skip("//")) {
            int end = text.indexOf('\n', at);
            at = end < 0 ? text.length() : end;
        } else if (skip("/*")) {
            blockComment();
        } else if (skip("/-")) {
            commentOut();
        } else if ((match = take(MACRO)) != null) {
            macro = match.group(1);
        } else if ((match = take(RAW_START)) != null) {
            item(until("\"" + requireNonNullElse(match.group(1), match.group(2))), true);
        } else if (skip("\"")) {
            item(quoted(), true);
        } else if ((match = take(WORD)) != null) {
            item(match.group(), match.group().contains("."));
        } else {
            punctuation(text.charAt(at++));
        }
    }

    private void commentOut() {
        if (commentedAt < 0) {
            commentedAt = depth;
            commentsNode = atNodeName;
        }
    }

    private void item(String value, boolean couldBePath) {
        if (skip("=")) {
            return;
        }
        if (couldBePath && !atNodeName && commentedAt < 0 && !macro.equals("env") && !value.isEmpty()) {
            values.add(new Value(value, macro.equals("rel")));
        }
        macro = "";
        atNodeName = false;
        endComment(!commentsNode);
    }

    private void punctuation(char c) {
        if (c == '\\') {
            until("\n");
        } else if (c == '#') {
            while (text.startsWith("#", at)) {
                at++;
            }
        } else if (c == '{') {
            depth++;
            atNodeName = true;
        } else if (c == '}') {
            endComment(true);
            depth = Math.max(0, depth - 1);
            atNodeName = false;
            endComment(!commentsNode);
        } else if (c == '\n' || c == ';') {
            endComment(!atNodeName);
            atNodeName = true;
        }
    }

    private void endComment(boolean ends) {
        if (ends && depth == commentedAt) {
            commentedAt = -1;
        }
    }

    private void blockComment() {
        int open = 1;
        while (open > 0 && at < text.length()) {
            if (skip("/*")) {
                open++;
            } else if (skip("*/")) {
                open--;
            } else {
                at++;
            }
        }
    }

    private String quoted() {
        StringBuilder value = new StringBuilder();
        while (at < text.length() && !skip("\"")) {
            if (skip("\\u{")) {
                String digits = until("}");
                if (digits.matches("[0-9a-fA-F]{1,5}")) {
                    value.appendCodePoint(Integer.parseInt(digits, 16));
                }
            } else if (at + 1 < text.length() && skip("\\")) {
                char c = text.charAt(at++);
                value.append(c == 'n' ? '\n' : c == 't' ? '\t' : c == 's' ? ' ' : c);
            } else {
                value.append(text.charAt(at++));
            }
        }
        return value.toString();
    }

    private String until(String end) {
        int found = text.indexOf(end, at);
        String value = text.substring(at, found < 0 ? text.length() : found);
        at = found < 0 ? text.length() : found + end.length();
        return value;
    }

    private boolean skip(String literal) {
        boolean there = text.startsWith(literal, at);
        at += there ? literal.length() : 0;
        return there;
    }

    private @Nullable Matcher take(Pattern pattern) {
        Matcher match = pattern.matcher(text).region(at, text.length());
        if (!match.lookingAt()) {
            return null;
        }
        at = match.end();
        return match;
    }
}
