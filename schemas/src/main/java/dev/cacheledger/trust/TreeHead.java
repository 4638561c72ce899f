package dev.cacheledger.trust;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Internal;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * What a checkpoint says.
 *
 * @param origin names one partition of one log
 */
@Internal
public record TreeHead(String origin, long size, Bytes root) {
    private static final Pattern TEXT = Pattern.compile("([^\n]+)\n(0|[1-9]\\d{0,17})\n([A-Za-z0-9+/]{43}=)\n");

    /** The three lines that are signed. */
    String text() {
        return origin + "\n" + size + "\n" + Base64.getEncoder().encodeToString(root.toArray()) + "\n";
    }

    static Optional<TreeHead> parse(String text) {
        Matcher lines = TEXT.matcher(text);
        return lines.matches()
                ? Optional.of(new TreeHead(
                        lines.group(1), Long.parseLong(lines.group(2)), Bytes.fromBase64("root", lines.group(3))))
                : Optional.empty();
    }

    /** Whether {@code proof} shows that the log only grew from this to {@code later}. */
    public boolean leadsTo(TreeHead later, List<Bytes> proof) {
        return origin.equals(later.origin) && MerkleTree.isConsistent(size, root, later.size, later.root, proof);
    }
}
