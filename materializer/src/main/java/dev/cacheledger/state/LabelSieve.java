package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import java.util.Map;

/**
 * Passes over the entries that cannot have some labels, by their bytes. That is twice as fast as decoding them, and
 * unlike an index it costs an insert nothing.
 */
final class LabelSieve {
    /** One in this many gets through regardless, so that a reader who counts entries still bounds its work. */
    private static final int SAMPLE = 50;

    private final List<String> wanted;
    private long seen;

    LabelSieve(Map<String, String> labels) {
        this.wanted = labels.entrySet().stream()
                .map(label -> new String(
                        new Packer().text(label.getKey()).text(label.getValue()).toArray(), ISO_8859_1))
                .toList();
    }

    boolean passes(byte[] entry) {
        return wanted.isEmpty()
                || ++seen % SAMPLE == 0
                || wanted.stream().allMatch(new String(entry, ISO_8859_1)::contains);
    }
}
