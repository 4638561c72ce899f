package dev.cacheledger.memo;

import com.fasterxml.jackson.core.type.TypeReference;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;

/** Turns values into bytes and back. Called from many threads at once. */
public interface Codec<T> {
    /** If this throws for a result, the result is returned and not saved. */
    byte[] encode(T value) throws IOException;

    /** If this throws, the value is a miss, and is replaced. */
    T decode(byte[] bytes) throws IOException;

    /** JSON, read strictly: an unknown or a missing field makes a miss. It holds null and {@code java.time} values. */
    static <T> Codec<T> json(Class<T> type) {
        return json(JsonCodec.STRICT, type);
    }

    /** Like {@link #json(Class)}, for a generic type. */
    static <T> Codec<T> json(TypeReference<T> type) {
        return new JsonCodec<>(JsonCodec.STRICT, JsonCodec.STRICT.constructType(type));
    }

    /** JSON, as the application's own mapper has it. */
    static <T> Codec<T> json(ObjectMapper mapper, Class<T> type) {
        return new JsonCodec<>(mapper, mapper.constructType(type));
    }

    /** The bytes as they are. */
    static Codec<byte[]> bytes() {
        return new Codec<>() {
            @Override
            public byte[] encode(byte[] value) {
                return value.clone();
            }

            @Override
            public byte[] decode(byte[] bytes) {
                return bytes;
            }
        };
    }
}
