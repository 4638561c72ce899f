package dev.cacheledger.memo;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JavaType;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZonedDateTime;
import java.util.function.Function;

/** Results as JSON. */
record JsonCodec<T>(ObjectMapper mapper, JavaType type) implements Codec<T> {
    /** A lenient reader would take another type's JSON for a value full of zeros and nulls. */
    static final ObjectMapper STRICT = JsonMapper.builder()
            .enable(
                    DeserializationFeature.FAIL_ON_MISSING_CREATOR_PROPERTIES,
                    DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES,
                    DeserializationFeature.FAIL_ON_TRAILING_TOKENS)
            .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
            .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
            // A derived getter would be written, and then be an unknown field.
            .enable(MapperFeature.REQUIRE_SETTERS_FOR_GETTERS)
            .addModule(times())
            .build();

    @Override
    public byte[] encode(T value) throws IOException {
        return mapper.writerFor(type).writeValueAsBytes(value);
    }

    @Override
    public T decode(byte[] bytes) throws IOException {
        return mapper.readValue(bytes, type);
    }

    private static SimpleModule times() {
        SimpleModule module = new SimpleModule("times");
        text(module, Instant.class, Instant::parse);
        text(module, Duration.class, Duration::parse);
        text(module, LocalDate.class, LocalDate::parse);
        text(module, LocalTime.class, LocalTime::parse);
        text(module, LocalDateTime.class, LocalDateTime::parse);
        text(module, OffsetDateTime.class, OffsetDateTime::parse);
        text(module, ZonedDateTime.class, ZonedDateTime::parse);
        return module;
    }

    private static <V> void text(SimpleModule module, Class<V> type, Function<String, V> parse) {
        module.addSerializer(type, ToStringSerializer.instance);
        module.addDeserializer(type, new JsonDeserializer<>() {
            @Override
            public V deserialize(JsonParser in, DeserializationContext context) throws IOException {
                return parse.apply(in.getText());
            }
        });
    }
}
