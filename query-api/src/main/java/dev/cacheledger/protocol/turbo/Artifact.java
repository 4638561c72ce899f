package dev.cacheledger.protocol.turbo;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.event.Content;
import dev.cacheledger.ledger.Durations;
import dev.cacheledger.protocol.ToolReplies;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What turbo says of an artifact as it uploads it, and expects to be told again. */
@JsonInclude(JsonInclude.Include.NON_NULL)
record Artifact(
        long size,
        long taskDurationMs,
        @Nullable String tag,
        @Nullable String sha,
        @Nullable String dirtyHash) {
    /** Without it, a signed artifact is silently a miss. */
    private static final String TAG = "x-artifact-tag";

    private static final String DURATION = Durations.REPORTED;
    private static final String SHA = "x-artifact-sha";
    private static final String DIRTY_HASH = "x-artifact-dirty-hash";
    static final List<String> HEADERS = List.of(TAG, DURATION, SHA, DIRTY_HASH);

    private static final Predicate<String> PRINTABLE =
            Pattern.compile("[ -~]{1,1024}").asMatchPredicate();
    private static final Predicate<String> NUMBER =
            Pattern.compile("[0-9]{1,18}").asMatchPredicate();

    static Artifact of(Content content) {
        Map<String, String> headers = headersOf(content);
        long duration = Long.parseLong(headers.getOrDefault(DURATION, "0"));
        return new Artifact(content.size(), duration, headers.get(TAG), headers.get(SHA), headers.get(DIRTY_HASH));
    }

    static Map<String, String> metadataFrom(Function<String, @Nullable String> headers) {
        Map<String, String> metadata = new HashMap<>();
        for (String name : HEADERS) {
            String value = headers.apply(name);
            if (value != null && !value.isEmpty()) {
                metadata.put(name, ToolReplies.check(name, value, PRINTABLE, "up to 1,024 printable ASCII characters"));
            }
        }
        return metadata;
    }

    /** A duration that is no number is left out, since turbo would refuse the artifact over it. */
    static Map<String, String> headersOf(Content content) {
        Map<String, String> headers = new HashMap<>();
        content.metadata().forEach((name, value) -> {
            if (HEADERS.contains(name) && (name.equals(DURATION) ? NUMBER : PRINTABLE).test(value)) {
                headers.put(name, value);
            }
        });
        return headers;
    }
}
