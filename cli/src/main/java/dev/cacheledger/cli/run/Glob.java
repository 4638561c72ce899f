package dev.cacheledger.cli.run;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.PathMatcher;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A pattern of paths.
 *
 * @param base the leading folders, which hold no wildcard
 * @param depth how far below them a match can be
 */
record Glob(String base, int depth, List<PathMatcher> forms) {
    private static final Pattern WILDCARD = Pattern.compile("[*?\\[{]");
    private static final String ANY_FOLDERS = "**/";
    private static final int MAX_FORMS = 64;

    /** Returns null for a plain path. */
    static @Nullable Glob parse(String text) {
        Matcher wildcard = WILDCARD.matcher(text);
        if (!wildcard.find()) {
            return null;
        }
        int start = text.lastIndexOf('/', wildcard.start()) + 1;
        String pattern = text.substring(start).replaceAll("/+$", "");
        int depth = pattern.contains("**") ? Integer.MAX_VALUE : pattern.split("/", -1).length;
        try {
            List<PathMatcher> forms = forms(pattern).stream()
                    .map(form -> FileSystems.getDefault().getPathMatcher("glob:" + form))
                    .toList();
            return new Glob(text.substring(0, start), depth, forms);
        } catch (PatternSyntaxException e) {
            throw new BadInput("--input", Text.quote(text) + " is not a glob: " + e.getDescription());
        }
    }

    /** Whether a path below the base, or a folder that it is in, matches. */
    boolean covers(Path relative) {
        for (Path path = relative; path != null; path = path.getParent()) {
            for (PathMatcher form : forms) {
                if (form.matches(path)) {
                    return true;
                }
            }
        }
        return false;
    }

    /** Java's double star and slash needs at least one folder, and everyone else's does not. */
    private static List<String> forms(String pattern) {
        String[] pieces = pattern.split(Pattern.quote(ANY_FOLDERS), -1);
        List<String> forms = List.of(pieces[0]);
        for (int i = 1; i < pieces.length; i++) {
            String piece = pieces[i];
            forms = forms.stream()
                    .flatMap(form -> Stream.of(form + piece, form + ANY_FOLDERS + piece))
                    .toList();
            if (forms.size() > MAX_FORMS) {
                throw new BadInput("--input", Text.quote(pattern) + " has " + ANY_FOLDERS + " more than 6 times");
            }
        }
        return forms;
    }
}
