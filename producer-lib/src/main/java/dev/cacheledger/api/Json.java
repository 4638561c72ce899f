package dev.cacheledger.api;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.Module;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.module.SimpleModule;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Loss;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Status;
import dev.cacheledger.model.Times;
import dev.cacheledger.model.Verdict;
import dev.cacheledger.model.Words;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.function.BiFunction;
import java.util.function.Function;

/** How the ledger's small types look in JSON: each as the text that people write. */
@Internal
public final class Json {
    /** Ignores unknown fields, as a client of a newer server must. */
    public static final ObjectMapper MAPPER =
            new ObjectMapper().registerModule(words()).disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES);

    private Json() {}

    public static byte[] write(Object document) {
        try {
            return MAPPER.writeValueAsBytes(document);
        } catch (JsonProcessingException e) {
            throw new IllegalArgumentException("cannot write " + document.getClass() + " as JSON", e);
        }
    }

    /** The serializers, for a mapper of another strictness or format. */
    public static Module words() {
        SimpleModule module = new SimpleModule("cacheledger");
        text(module, Instant.class, Instant::toString, Times::parseTime);
        text(module, Duration.class, Times::format, Times::parseDuration);
        text(module, Digest.class, Digest::toString, Digest::parse);
        text(module, Namespace.class, Namespace::name, (field, text) -> new Namespace(text));
        text(module, KeyId.class, KeyId::hex, (field, text) -> new KeyId(text));
        text(
                module,
                KeyRef.class,
                ref -> ref instanceof Key key ? key.id().hex() : ref.toString(),
                (field, text) -> KeyRef.parse(text));
        text(module, Bytes.class, bytes -> Base64.getEncoder().encodeToString(bytes.toArray()), Bytes::fromBase64);
        word(module, Outcome.class);
        word(module, Status.class);
        word(module, Reason.class);
        word(module, Loss.class);
        word(module, Mode.class);
        word(module, Verdict.class);
        return module;
    }

    private static <E extends Enum<E>> void word(SimpleModule module, Class<E> type) {
        text(module, type, Words::of, (field, text) -> Words.parse(field, text, type));
    }

    private static <T> void text(
            SimpleModule module, Class<T> type, Function<T, String> format, BiFunction<String, String, T> parse) {
        module.addSerializer(type, new JsonSerializer<>() {
            @Override
            public void serialize(T value, JsonGenerator out, SerializerProvider provider) throws IOException {
                out.writeString(format.apply(value));
            }
        });
        module.addDeserializer(type, new JsonDeserializer<>() {
            @Override
            public T deserialize(JsonParser in, DeserializationContext context) throws IOException {
                String field = requireNonNullElse(in.currentName(), "value");
                if (!in.currentToken().isScalarValue()) {
                    throw new BadInput(field, "must be a string");
                }
                return parse.apply(field, in.getText());
            }
        });
    }
}
