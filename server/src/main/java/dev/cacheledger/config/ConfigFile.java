package dev.cacheledger.config;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import dev.cacheledger.files.TextFiles;
import dev.cacheledger.ledger.StrictJson;
import dev.cacheledger.model.BadInput;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the configuration's YAML. Any mistake is a {@link BadInput} with the file's name, the key and the problem. */
final class ConfigFile {
    private static final String TOKENS = "tokens";

    /** Marks each later list of tokens, since YAML allows a key only once. */
    private static final String MORE_TOKENS = TOKENS + "#";

    private static final Pattern TOKENS_KEY = Pattern.compile("(?m)^" + TOKENS + ":");
    private static final Pattern FALSE_SPACE = Pattern.compile("(?m)^ *\\t|^[^#\\n]*\\u00a0");

    private final Path file;

    /** Kept, since the file is read every second, and making this takes far longer than using it. */
    private final ObjectMapper mapper;

    ConfigFile(Path file) {
        this.file = file;
        this.mapper = StrictJson.strict(new YAMLMapper())
                .registerModule(new SimpleModule("secrets").addDeserializer(String.class, new Secrets(folder())));
    }

    Config read() {
        return parse(TextFiles.read(file));
    }

    Config parse(String yaml) {
        String name = file.toString();

        // YAML takes trailing tabs and no-break spaces for content.
        String text = yaml.replaceAll("(?m)[\\t \\u00a0]+$", "");
        try {
            AtomicInteger lists = new AtomicInteger();
            JsonNode tree = mapper.readTree(TOKENS_KEY
                    .matcher(text)
                    .replaceAll(key -> lists.getAndIncrement() == 0 ? key.group() : MORE_TOKENS + lists + ":"));
            if (tree instanceof ObjectNode keys) {
                fillEmptyGrants(keys);
                for (int list = 2; list <= lists.get(); list++) {
                    joinTokens(name, keys.get(TOKENS), keys.remove(MORE_TOKENS + list));
                }
            }
            return tree.isMissingNode() || tree.isNull() ? Config.EMPTY : mapper.treeToValue(tree, Config.class);
        } catch (JsonProcessingException e) {
            BadInput problem = StrictJson.explain(name, "YAML", e);
            throw new BadInput(
                    name,
                    (problem.field().equals(name) ? "" : problem.field() + ": ")
                            + problem.problem()
                            + falseSpaceIn(text));
        }
    }

    /** What relative paths in the file start from. */
    Path folder() {
        return requireNonNull(file.toAbsolutePath().getParent());
    }

    @Override
    public String toString() {
        return file.toString();
    }

    /** A list whose last item was deleted is an empty list, and does not open the server. */
    private static void fillEmptyGrants(ObjectNode keys) {
        Stream.of(TOKENS, "oidc").filter(list -> keys.path(list).isNull()).forEach(keys::putArray);
        if (keys.path("anonymous").isNull()) {
            keys.putObject("anonymous");
        }
    }

    /** Each run of {@code cacheledger token} prints a list of its own. */
    private static void joinTokens(String name, JsonNode first, @Nullable JsonNode later) {
        if (first instanceof ArrayNode all && later instanceof ArrayNode more) {
            all.addAll(more);
        } else if (later == null || !later.isNull()) {
            throw new BadInput(name, "tokens: is given twice, and not both times as a list");
        }
    }

    /** These look like spaces in an editor, so nobody finds them unaided. */
    private static String falseSpaceIn(String text) {
        Matcher found = FALSE_SPACE.matcher(text);
        return found.find()
                ? "; line " + text.substring(0, found.end()).lines().count() + " has a "
                        + (found.group().endsWith("\t") ? "tab" : "no-break space") + ", where YAML needs plain spaces"
                : "";
    }
}
