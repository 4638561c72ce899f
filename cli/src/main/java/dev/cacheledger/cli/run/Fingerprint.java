package dev.cacheledger.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * A run's key, and the facts behind it. A key is small, so a group such as the inputs is one part, the hash of its
 * members. The facts list every member, and are stored with the result so that a later miss can be explained.
 */
final class Fingerprint {
    /** Between a group and a member in a fact's name. No part's name can hold it. */
    static final String SEPARATOR = "=";

    private static final int MAX_LINE_BYTES = 2048;
    private static final int SHOWN_CHARACTERS = 200;
    private static final Pattern PLAIN_WORD = Pattern.compile("[\\w@%+=:,./-]+");

    private final Map<String, String> parts = new TreeMap<>();
    private final Map<String, String> facts = new TreeMap<>();

    Map<String, String> parts() {
        return parts;
    }

    Map<String, String> facts() {
        return facts;
    }

    void part(String name, String value) {
        add(name, value);
        facts.put(name, value);
    }

    /** Words as a shell would need them. A long line is cut, and ends in the hash of the whole. */
    void line(String name, List<String> words) {
        String line = words.stream()
                .map(word -> PLAIN_WORD.matcher(word).matches() ? word : "'" + word.replace("'", "'\\''") + "'")
                .collect(Collectors.joining(" "));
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

    List<Difference> differencesFrom(Map<String, String> earlier) {
        return Difference.between(earlier, facts);
    }

    static String hash(List<String> fields) {
        MessageDigest hash = Digest.Algorithm.SHA256.start();
        for (String field : fields) {
            byte[] bytes = field.getBytes(UTF_8);
            hash.update(ByteBuffer.allocate(Integer.BYTES).putInt(bytes.length).array());
            hash.update(bytes);
        }
        return Digest.Algorithm.SHA256.finish(hash).toString();
    }

    private void add(String name, String value) {
        if (parts.put(name, value) != null) {
            throw new BadInput("--part", Text.quote(name) + " is a part that `run` sets itself; pick another name");
        }
    }
}
