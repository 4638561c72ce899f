package dev.cacheledger.triggers;

import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cacheledger.api.Json;
import dev.cacheledger.model.BadInput;
import java.io.IOException;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What a file says about triggers. Its JSON is the value that is cached.
 *
 * @param format 2 for triggers that {@link #mayHaveLostATag}, to vouch that they have not; otherwise 1
 * @param found whether the commit has the file
 * @param triggers those of the file's top-level keys that are about triggers
 * @param problem why the file cannot be read as YAML, which is as lasting a fact as any other about it
 */
@JsonInclude(JsonInclude.Include.NON_NULL)
public record Section(
        int format,
        boolean found,
        ObjectNode triggers,
        @Nullable String problem) {
    private static final int FORMAT = 1;
    private static final int FORMAT_WITH_TAGS = 2;

    /** Keeps a version such as 3.10 from becoming 3.1. */
    private static final ObjectMapper READER = new ObjectMapper()
            .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
            .configure(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES, false);

    static Section absent() {
        return new Section(FORMAT, false, JsonNodeFactory.instance.objectNode(), null);
    }

    static Section of(byte[] yaml) {
        try {
            ObjectNode triggers = TriggerYaml.read(yaml);
            return new Section(formatOf(triggers), true, triggers, null);
        } catch (BadInput e) {
            return new Section(FORMAT, true, JsonNodeFactory.instance.objectNode(), e.problem());
        }
    }

    /** Empty for anything that this version would not write, which is then fetched again. */
    static Optional<Section> fromBytes(byte[] json) {
        try {
            return Optional.ofNullable(READER.readValue(json, Section.class))
                    .filter(section -> section.triggers != null && section.format == formatOf(section.triggers));
        } catch (IOException e) {
            return Optional.empty();
        }
    }

    private static int formatOf(ObjectNode triggers) {
        boolean doubtful = triggers.properties().stream()
                .anyMatch(section ->
                        mayHaveLostATag(section.getValue(), section.getKey().equals("workflow")));
        return doubtful ? FORMAT_WITH_TAGS : FORMAT;
    }

    /**
     * Whether a writer of format 1 could have made this by dropping a tag. That left a list of names of GitLab's
     * {@code !reference [a, b]}, and a null of a list's unquoted {@code !pattern}.
     */
    private static boolean mayHaveLostATag(JsonNode node, boolean gitLab) {
        for (JsonNode child : node) {
            if ((node.isArray() && (child.isNull() || (gitLab && child.isTextual())))
                    || mayHaveLostATag(child, gitLab)) {
                return true;
            }
        }
        return false;
    }

    byte[] toBytes() {
        return Json.write(this);
    }
}
