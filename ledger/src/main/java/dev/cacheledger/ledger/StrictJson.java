package dev.cacheledger.ledger;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import dev.cacheledger.api.Json;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.io.IOException;
import java.util.stream.Collectors;

/**
 * Binds documents that people write, and names the field when it cannot. An unknown field is an error: in a selector,
 * a misspelt one that was ignored would widen an invalidation.
 */
public final class StrictJson {
    private static final ObjectMapper MAPPER = strict(new ObjectMapper());

    private StrictJson() {}

    public static ObjectMapper strict(ObjectMapper mapper) {
        return mapper.registerModule(Json.words())
                .enable(JsonParser.Feature.STRICT_DUPLICATE_DETECTION)
                .enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
                .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT);
    }

    public static <T> T read(byte[] json, Class<T> type) {
        try {
            T document = MAPPER.readValue(json, type);
            if (document == null) {
                throw new BadInput("body", "must be a JSON object");
            }
            return document;
        } catch (JsonProcessingException e) {
            throw explain("body", "JSON", e);
        } catch (IOException e) {
            throw new BadInput("body", "is not valid JSON");
        }
    }

    /** Puts Jackson's complaint in terms of the document, which is called {@code whole} and written in {@code format}. */
    public static BadInput explain(String whole, String format, JsonProcessingException failure) {
        String path = failure instanceof JsonMappingException mapping ? pathOf(mapping) : "";
        String field = path.isEmpty() ? whole : path;
        if (failure.getCause() instanceof BadInput bad) {
            boolean named = path.isEmpty()
                    || bad.field().isEmpty()
                    || path.equals(bad.field())
                    || path.endsWith("." + bad.field());
            return new BadInput(path.isEmpty() ? bad.field() : named ? path : path + "." + bad.field(), bad.problem());
        } else if (failure instanceof UnrecognizedPropertyException unknown) {
            String known = unknown.getKnownPropertyIds().stream()
                    .map(String::valueOf)
                    .sorted()
                    .collect(Collectors.joining(", "));
            return new BadInput(field, "is not a known field; those here are " + known);
        } else if (failure instanceof JsonMappingException
                && !(failure.getCause() instanceof JsonProcessingException)) {
            return new BadInput(
                    field, path.isEmpty() ? "must be one " + format + " object" : "has a value of the wrong type");
        }
        String where = failure.getLocation() == null
                ? ""
                : " at line " + failure.getLocation().getLineNr();
        boolean twice = String.valueOf(failure.getOriginalMessage()).startsWith("Duplicate field");
        // Jackson's own message quotes the document, which may hold a secret.
        return new BadInput(whole, (twice ? "has a field twice" : "is not valid " + format) + where);
    }

    private static String pathOf(JsonMappingException failure) {
        StringBuilder path = new StringBuilder();
        for (JsonMappingException.Reference step : failure.getPath()) {
            if (step.getFieldName() == null) {
                path.append('[').append(step.getIndex()).append(']');
            } else {
                path.append(path.isEmpty() ? "" : ".").append(Text.escape(step.getFieldName()));
            }
        }
        return path.toString();
    }
}
