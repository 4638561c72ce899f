package dev.cacheledger.triggers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Sizes;
import java.io.ByteArrayInputStream;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.reader.UnicodeReader;

/**
 * Takes the trigger keys out of a pipeline's YAML. It reads the syntax tree only, so no tag can make an object, and
 * keys stay text: YAML 1.1 would read {@code on} as true.
 */
final class TriggerYaml {
    private static final Set<String> SECTIONS = Set.of("on", "trigger", "pr", "workflow");
    private static final int MAX_DEPTH = 100;
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    /** Aliases can make a small file expand without end, so every node and character that is visited is paid for. */
    private long budget = 2L * Source.MAX_FILE_BYTES;

    private TriggerYaml() {}

    /** Reads all of the file's documents, since GitLab's may start with a header. */
    static ObjectNode read(byte[] yaml) {
        LoaderOptions options = new LoaderOptions();
        options.setMaxAliasesForCollections(Integer.MAX_VALUE);
        options.setNestingDepthLimit(MAX_DEPTH);
        TriggerYaml reader = new TriggerYaml();
        ObjectNode triggers = JSON.objectNode();
        try {
            for (Node document : new Yaml(options).composeAll(new UnicodeReader(new ByteArrayInputStream(yaml)))) {
                if (document instanceof MappingNode top) {
                    reader.fields(top, 0).forEach((name, value) -> {
                        if (SECTIONS.contains(name)) {
                            triggers.set(name, reader.json(value, 1));
                        }
                    });
                }
            }
        } catch (BadInput e) {
            throw e;
        } catch (YAMLException | IllegalArgumentException e) {
            // The parser's own message quotes the file, which would put more of it in the ledger than was asked for.
            throw problem(
                    e instanceof MarkedYAMLException marked && marked.getProblemMark() != null
                            ? "is not valid YAML at line "
                                    + (marked.getProblemMark().getLine() + 1)
                            : "is not YAML in UTF-8 or UTF-16, or is nested more than " + MAX_DEPTH + " deep");
        }
        return triggers;
    }

    private JsonNode json(Node node, int depth) {
        spend(node, depth);
        if (node instanceof MappingNode mapping) {
            ObjectNode object = JSON.objectNode();
            fields(mapping, depth).forEach((name, value) -> object.set(name, json(value, depth + 1)));
            return object;
        } else if (node instanceof SequenceNode sequence) {
            ArrayNode array = JSON.arrayNode();
            sequence.getValue().forEach(item -> array.add(json(item, depth + 1)));
            return array;
        }
        return scalar((ScalarNode) node);
    }

    /** A mapping's own keys outrank those that {@code <<} merges in. */
    private Map<String, Node> fields(MappingNode mapping, int depth) {
        Map<String, Node> fields = new LinkedHashMap<>();
        for (NodeTuple field : mapping.getValue()) {
            spend(field.getKeyNode(), depth);
            Node value = field.getValueNode();
            if (field.getKeyNode().getTag().equals(Tag.MERGE)) {
                for (Node merged : value instanceof SequenceNode several ? several.getValue() : List.of(value)) {
                    spend(merged, depth);
                    if (!(merged instanceof MappingNode other)) {
                        throw problem("merges something that is not a mapping at line " + line(merged));
                    }
                    fields(other, depth + 1).forEach(fields::putIfAbsent);
                }
            } else if (field.getKeyNode() instanceof ScalarNode key) {
                fields.put(key.getValue(), value);
            } else {
                throw problem("has a key that is not text at line " + line(field.getKeyNode()));
            }
        }
        return fields;
    }

    /** Only what JSON spells alike is a number, so {@code 010}, {@code 12:30}, {@code no} and dates stay text. */
    private static JsonNode scalar(ScalarNode node) {
        String text = node.getValue();
        if (!node.isPlain() || node.getTag().equals(Tag.STR)) {
            return JSON.textNode(text);
        } else if (text.matches("|~|null|Null|NULL")) {
            return JSON.nullNode();
        } else if (text.matches("true|True|TRUE|false|False|FALSE")) {
            return JSON.booleanNode(Boolean.parseBoolean(text));
        }
        return text.matches("-?(0|[1-9][0-9]{0,17})(\\.[0-9]{1,6})?")
                ? new DecimalNode(new BigDecimal(text))
                : JSON.textNode(text);
    }

    private void spend(Node node, int depth) {
        budget -= 8 + (node instanceof ScalarNode scalar ? scalar.getValue().length() : 0);
        if (budget < 0 || depth > MAX_DEPTH) {
            throw problem("has triggers that expand past " + Sizes.format(2L * Source.MAX_FILE_BYTES) + " or "
                    + MAX_DEPTH + " levels");
        }
    }

    private static int line(Node node) {
        return node.getStartMark().getLine() + 1;
    }

    private static BadInput problem(String problem) {
        return new BadInput("file", problem);
    }
}
