package dev.cacheledger.cli.report;

import dev.cacheledger.files.TextFiles;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Text;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A repository to analyse, as the user named it.
 *
 * @param location a folder or a URL, which may hold credentials
 */
record Target(String location, String ref) {
    private static final int MAX_TARGETS = 10_000;
    private static final Pattern CREDENTIALS = Pattern.compile("(?<=://)\\S*@");

    Target {
        Text.check("--target", location, Limits.PART_BYTES);
        if (location.startsWith("-") || location.chars().anyMatch(Character::isISOControl)) {
            throw new BadInput(
                    "--target",
                    Text.quote(withoutCredentials(location))
                            + " is neither a URL nor a folder; put ./ before a folder that starts with -");
        } else if (!ref.matches("[^-^\\s\\p{Cntrl}*?\\[:\\\\][^\\s\\p{Cntrl}*?\\[:\\\\]*")) {
            throw new BadInput("--ref", Text.quote(withoutCredentials(ref)) + " is not a branch, a tag or a commit");
        }
    }

    static Target of(String location, @Nullable String ref) {
        return new Target(location.strip(), ref == null ? "HEAD" : ref.strip());
    }

    /** Reads lines of {@code TARGET [REF]}. A line that is a folder's whole name has no ref, whatever its spaces. */
    static List<Target> listedIn(Path file, Path folder, @Nullable String ref) {
        List<TextFiles.Line> lines = TextFiles.lines(file);
        if (lines.size() > MAX_TARGETS) {
            throw new BadInput(file.toString(), "has " + lines.size() + " targets; the limit is " + MAX_TARGETS);
        }
        List<Target> targets = new ArrayList<>();
        for (TextFiles.Line line : lines) {
            String text = line.text();
            int space = Math.max(text.lastIndexOf(' '), text.lastIndexOf('\t'));
            try {
                targets.add(
                        space < 0 || Files.isDirectory(folder.resolve(text))
                                ? of(text, ref)
                                : of(text.substring(0, space), text.substring(space + 1)));
            } catch (BadInput e) {
                throw new BadInput(file + ":" + line.number(), e.problem());
            }
        }
        return targets;
    }

    /** {@code text} without the user and password of any URL in it. */
    static String withoutCredentials(String text) {
        return CREDENTIALS.matcher(text).replaceAll("");
    }

    /** The user and password in this target's URL with their {@code @}, if it has any. */
    Optional<String> credentials() {
        Matcher found = CREDENTIALS.matcher(location);
        return found.find() ? Optional.of(found.group()) : Optional.empty();
    }

    /** The location, fit to be shown. */
    String shown() {
        return withoutCredentials(location).replaceFirst("(://.*?)[?#].*", "$1");
    }

    @Override
    public String toString() {
        return ref.equals("HEAD") ? shown() : shown() + " " + ref;
    }
}
