package dev.cacheledger.config;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.deser.std.StringDeserializer;
import dev.cacheledger.files.TextFiles;
import dev.cacheledger.model.BadInput;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Reads any setting that is text. In place of the text, a file may say <code>{env: NAME}</code> or <code>{file: PATH}</code>. */
final class Secrets extends JsonDeserializer<String> {
    private final Path folder;

    Secrets(Path folder) {
        this.folder = folder;
    }

    @Override
    public String deserialize(JsonParser parser, DeserializationContext context) throws IOException {
        if (!parser.isExpectedStartObjectToken()) {
            return StringDeserializer.instance.deserialize(parser, context);
        }
        JsonNode source = context.readTree(parser);
        try {
            return resolve(source).strip();
        } catch (BadInput e) {
            throw JsonMappingException.from(parser, e.problem(), e);
        }
    }

    /** A variable goes unnamed, in case the secret itself was written in its place. */
    private String resolve(JsonNode source) {
        if (source.size() == 1 && source.path("env").isTextual()) {
            return filled(
                    "env",
                    "names a variable that is unset or empty",
                    System.getenv(source.get("env").asText()));
        } else if (source.size() == 1 && source.path("file").isTextual()) {
            try {
                return filled(
                        "file",
                        "is empty",
                        TextFiles.read(folder.resolve(source.get("file").asText())));
            } catch (BadInput e) {
                throw new BadInput("file", e.problem());
            }
        }
        throw new BadInput("", "must be text, {env: NAME} or {file: PATH}");
    }

    private static String filled(String field, String problem, @Nullable String secret) {
        if (secret == null || secret.isBlank()) {
            throw new BadInput(field, problem);
        }
        return secret;
    }
}
