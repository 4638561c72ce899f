package dev.cacheledger.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.cli.common.RawText;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * A run's key, and the facts behind it. A key is small, so a group such as the inputs is one part, the hash of its
 * members. The facts list every member, and are stored with the result so that a later miss can be explained.
 */
final class Fingerprint {
    /** Between a group and a member in a fact's name. No part's name can hold it. */
    static final String SEPARATOR = "=";

    private static final Set<String> FILE_GROUPS = Set.of("inputs", "dirty", "untracked");
    private static final int MAX_LINE_BYTES = 2048;
    private static final int SHOWN_CHARACTERS = 200;
    private static final Pattern PLAIN_WORD = Pattern.compile("[\\w@%+=:,./-]+");

    private final Map<String, String> parts = new TreeMap<>();
    private final Map<String, String> facts = new TreeMap<>();
    private @Nullable String blindSpot;

    Map<String, String> parts() {
        return parts;
    }

    Map<String, String> facts() {
        return facts;
    }

    /** What the step depends on and the key cannot hold, or null. Such a step is neither looked up nor stored. */
    @Nullable
    String blindSpot() {
        return blindSpot;
    }

    void cannotSee(String what) {
        blindSpot = what;
    }

    /** The absolute paths of the files that were read for the key. */
    Set<Path> files(Path folder) {
        Set<Path> files = new HashSet<>();
        for (String fact : facts.keySet()) {
            String[] groupAndMember = fact.split(SEPARATOR, 2);
            if (groupAndMember.length == 2 && FILE_GROUPS.contains(groupAndMember[0])) {
                files.add(folder.resolve(groupAndMember[1]).normalize());
            }
        }
        return files;
    }

    void part(String name, String value) {
        add(name, value);
        facts.put(name, value);
    }

    /** Words as a shell would need them. A long line is cut, and ends in the hash of the whole. */
    void line(String name, List<String> words) {
        String line = words.stream().map(Fingerprint::quote).collect(Collectors.joining(" "));
        if (line.getBytes(UTF_8).length > MAX_LINE_BYTES) {
            // No whole line starts with a hash sign, so none can equal a cut one.
            line = "# " + line.substring(0, line.offsetByCodePoints(0, SHOWN_CHARACTERS)) + "... " + hash(words);
        }
        part(name, line);
    }

    void group(String name, Map<String, String> members) {
        if (members.isEmpty()) {
            return;
        }
        List<String> fields = new ArrayList<>();
        new TreeMap<>(members).forEach((member, value) -> {
            facts.put(name + SEPARATOR + member, value);
            fields.add(member);
            fields.add(value);
        });
        add(name, hash(fields));
    }

    static String hash(List<String> fields) {
        MessageDigest hash = Digest.Algorithm.SHA256.start();
        for (String field : fields) {
            byte[] bytes = RawText.isText(field) ? field.getBytes(UTF_8) : RawText.encode(field);
            // The sign keeps U+FFFD apart from the bytes that a lossy decoder once replaced with it in stored keys.
            int length = RawText.isText(field) ? bytes.length : -bytes.length;
            hash.update(ByteBuffer.allocate(Integer.BYTES).putInt(length).array());
            hash.update(bytes);
        }
        return Digest.Algorithm.SHA256.finish(hash).toString();
    }

    private static String quote(String word) {
        if (!RawText.isText(word)) {
            return "$'" + HexFormat.of().withPrefix("\\x").formatHex(RawText.encode(word)) + "'";
        }
        return PLAIN_WORD.matcher(word).matches() ? word : "'" + word.replace("'", "'\\''") + "'";
    }

    private void add(String name, String value) {
        if (parts.put(name, value) != null) {
            throw new BadInput("--part", Text.quote(name) + " is a part that `run` sets itself; pick another name");
        }
    }
}
