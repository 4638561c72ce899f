package dev.cacheledger.triggers;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.io.ByteArrayInputStream;
import java.util.List;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.comments.CommentLine;
import org.yaml.snakeyaml.composer.Composer;
import org.yaml.snakeyaml.events.ScalarEvent;
import org.yaml.snakeyaml.nodes.Node;
import org.yaml.snakeyaml.nodes.NodeId;
import org.yaml.snakeyaml.nodes.Tag;
import org.yaml.snakeyaml.parser.ParserImpl;
import org.yaml.snakeyaml.reader.StreamReader;
import org.yaml.snakeyaml.reader.UnicodeReader;
import org.yaml.snakeyaml.resolver.Resolver;

/** Reads YAML's syntax tree without guessing types, so that a tag which the file spells out can be told from none. */
final class YamlTree extends Composer {
    /** The tag of a scalar that has neither quotes nor a tag. */
    static final Tag UNTAGGED = new Tag("?");

    private static final class NoGuesses extends Resolver {
        @Override
        public Tag resolve(NodeId kind, String value, boolean plain) {
            if (kind == NodeId.scalar && plain) {
                return value.equals("<<") ? Tag.MERGE : UNTAGGED;
            }
            return super.resolve(kind, value, false);
        }
    }

    private YamlTree(byte[] yaml, LoaderOptions options) {
        super(
                new ParserImpl(new StreamReader(new UnicodeReader(new ByteArrayInputStream(yaml))), options),
                new NoGuesses(),
                options);
    }

    static YamlTree of(byte[] yaml, int maxDepth) {
        LoaderOptions options = new LoaderOptions();
        options.setMaxAliasesForCollections(Integer.MAX_VALUE);
        options.setNestingDepthLimit(maxDepth);
        options.setTagInspector(tag -> {
            throw new BadInput("file", "is not valid YAML: there is no tag " + quote(tag));
        });
        return new YamlTree(yaml, options);
    }

    /** A tag as files spell it, for a message. */
    static String quote(Tag tag) {
        return Text.quote(tag.getValue().replace(Tag.PREFIX, "!!"));
    }

    /** A lone {@code !} makes a scalar text, which SnakeYAML overlooks. */
    @Override
    protected Node composeScalarNode(String anchor, List<CommentLine> comments) {
        boolean text = "!".equals(((ScalarEvent) parser.peekEvent()).getTag());
        Node node = super.composeScalarNode(anchor, comments);
        if (text) {
            node.setTag(Tag.STR);
        }
        return node;
    }
}
