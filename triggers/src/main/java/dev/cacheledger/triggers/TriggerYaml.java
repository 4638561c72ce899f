package dev.cacheledger.triggers;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.DecimalNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Sizes;
import dev.cacheledger.model.Text;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;
import org.yaml.snakeyaml.nodes.MappingNode;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeTuple;
import org.yaml.snakeyaml.nodes.ScalarNode;
import org.yaml.snakeyaml.nodes.SequenceNode;
import org.yaml.snakeyaml.nodes.Tag;

/**
 * Takes the trigger keys out of a pipeline's YAML. It reads the syntax tree only, so no tag can make an object, and
 * keys stay text: YAML 1.1 would read {@code on} as true. What JSON cannot say is refused by name, never dropped.
 */
final class TriggerYaml {
    private static final Set<String> SECTIONS = Set.of("on", "trigger", "pr", "workflow");
    private static final Tag REFERENCE = new Tag("!reference");
    private static final int MAX_DEPTH = 100;
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;

    /** Aliases can make a small file expand without end, so every node and character that is visited is paid for. */
    private long budget = 2L * Source.MAX_FILE_BYTES;

    private TriggerYaml() {}

    /** Reads all of the file's documents, since GitLab's may start with a header. */
    static ObjectNode read(byte[] yaml) {
        TriggerYaml reader = new TriggerYaml();
        Map<String, Node> sections = new LinkedHashMap<>();
        try {
            YamlTree documents = YamlTree.of(yaml, MAX_DEPTH);
            while (documents.checkNode()) {
                Node document = documents.getNode();
                requireOrdinaryTag(document);
                if (document instanceof MappingNode top) {
                    reader.fields(top, SECTIONS::contains, 0).forEach((name, value) -> putOnce(sections, name, value));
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
        ObjectNode triggers = JSON.objectNode();
        sections.forEach((name, value) -> triggers.set(name, reader.json(value, 1)));
        return triggers;
    }

    private JsonNode json(Node node, int depth) {
        spend(node, depth);
        if (node instanceof ScalarNode scalar) {
            return scalar(scalar);
        } else if (node instanceof SequenceNode path && node.getTag().equals(REFERENCE)) {
            // GitLab resolves it after includes, so its target need not be in this file.
            return JSON.objectNode().set(REFERENCE.getValue(), array(path, depth));
        }
        requireOrdinaryTag(node);
        return node instanceof SequenceNode sequence ? array(sequence, depth) : object((MappingNode) node, depth);
    }

    private ArrayNode array(SequenceNode sequence, int depth) {
        ArrayNode array = JSON.arrayNode();
        sequence.getValue().forEach(item -> array.add(json(item, depth + 1)));
        return array;
    }

    private ObjectNode object(MappingNode mapping, int depth) {
        ObjectNode object = JSON.objectNode();
        fields(mapping, name -> true, depth).forEach((name, value) -> object.set(name, json(value, depth + 1)));
        if (object.has(REFERENCE.getValue())) {
            throw problem("has a key '!reference', which would be taken for the tag, at line " + line(mapping));
        }
        return object;
    }

    /** The {@code wanted} fields. A mapping's own keys outrank those that {@code <<} merges in. */
    private Map<String, Node> fields(MappingNode mapping, Predicate<String> wanted, int depth) {
        Map<String, Node> fields = new LinkedHashMap<>();
        Map<String, Node> own = new LinkedHashMap<>();
        List<Map.Entry<String, Node>> inherited = new ArrayList<>();
        for (NodeTuple field : mapping.getValue()) {
            spend(field.getKeyNode(), depth);
            if (field.getKeyNode().getTag().equals(Tag.MERGE)) {
                Map<String, Node> merged = merged(field.getValueNode(), wanted, depth);
                inherited.addAll(merged.entrySet());
                merged.forEach(fields::putIfAbsent);
            } else if (!(field.getKeyNode() instanceof ScalarNode key)) {
                requireOrdinaryTag(field.getKeyNode());
                throw problem("has a key that is not text at line " + line(field.getKeyNode()));
            } else if (wanted.test(key.getValue())) {
                requireOrdinaryTag(key);
                putOnce(own, key.getValue(), field.getValueNode());
                fields.put(key.getValue(), field.getValueNode());
            }
        }
        // Several << in one mapping must agree on whatever it does not set itself.
        inherited.stream()
                .filter(field -> !own.containsKey(field.getKey()))
                .forEach(field -> putOnce(fields, field.getKey(), field.getValue()));
        return fields;
    }

    /** What one {@code <<} brings in. In a list of mappings, the earlier outranks the later. */
    private Map<String, Node> merged(Node value, Predicate<String> wanted, int depth) {
        requireOrdinaryTag(value);
        Map<String, Node> fields = new LinkedHashMap<>();
        for (Node source : value instanceof SequenceNode several ? several.getValue() : List.of(value)) {
            spend(source, depth);
            requireOrdinaryTag(source);
            if (!(source instanceof MappingNode mapping)) {
                throw problem("merges something that is not a mapping at line " + line(source));
            }
            fields(mapping, wanted, depth + 1).forEach(fields::putIfAbsent);
        }
        return fields;
    }

    /** Parsers disagree on which of two values wins. Two aliases of one value leave no doubt. */
    private static void putOnce(Map<String, Node> fields, String name, Node value) {
        Node earlier = fields.put(name, value);
        if (earlier != null && !earlier.equals(value)) {
            throw problem(
                    "has the key " + Text.quote(name) + " twice, at lines " + line(earlier) + " and " + line(value));
        }
    }

    /** A tag such as {@code !!int} is accepted where the JSON has that type. */
    private static JsonNode scalar(ScalarNode node) {
        Tag tag = node.getTag();
        if (tag.equals(Tag.STR) || tag.equals(Tag.MERGE)) {
            return JSON.textNode(node.getValue());
        }
        JsonNode value = plain(node.getValue());
        boolean fits = switch (value.getNodeType()) {
            case NULL -> tag.equals(Tag.NULL);
            case BOOLEAN -> tag.equals(Tag.BOOL);
            case NUMBER -> tag.equals(node.getValue().contains(".") ? Tag.FLOAT : Tag.INT);
            default -> false;
        };
        if (!fits) {
            requireOrdinaryTag(node);
        }
        return value;
    }

    /** Only what JSON spells alike is a number, so {@code 010}, {@code 12:30}, {@code no} and dates stay text. */
    private static JsonNode plain(String text) {
        if (text.matches("|~|null|Null|NULL")) {
            return JSON.nullNode();
        } else if (text.matches("true|True|TRUE|false|False|FALSE")) {
            return JSON.booleanNode(Boolean.parseBoolean(text));
        }
        return text.matches("(?!-[0.]+$)-?(0|[1-9][0-9]{0,17})(\\.[0-9]{1,6})?")
                ? new DecimalNode(new BigDecimal(text))
                : JSON.textNode(text);
    }

    /** Refuses a tag that says more than the node's shape does. */
    private static void requireOrdinaryTag(Node node) {
        Set<Tag> ordinary = switch (node.getNodeId()) {
            case mapping -> Set.of(Tag.MAP);
            case sequence -> Set.of(Tag.SEQ);
            default -> Set.of(Tag.STR, YamlTree.UNTAGGED);
        };
        if (!ordinary.contains(node.getTag())) {
            throw problem("has the tag " + YamlTree.quote(node.getTag()) + " at line " + line(node)
                    + ", where it cannot be turned into JSON");
        }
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
