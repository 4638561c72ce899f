package dev.cacheledger.memo;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.BadInput;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Array;
import java.lang.reflect.RecordComponent;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.net.URI;
import java.nio.ByteBuffer;
import java.time.Clock;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Spells arguments as bytes, the same in every JVM. A value is its kind and its content, each after its length, so no
 * two different values share a spelling.
 */
final class Arguments {
    static final Arguments PLAIN = new Arguments(List.of());

    private static final String VERSION = "arguments/1";
    private static final int MAX_DEPTH = 100;
    /** Their {@code toString} is specified, and tells apart all that {@code equals} does. */
    private static final Set<Class<?>> PRINTED = Set.of(
            Boolean.class,
            Byte.class,
            Short.class,
            Integer.class,
            Long.class,
            BigInteger.class,
            BigDecimal.class,
            UUID.class,
            URI.class);

    private record TypeCodec<T>(Class<T> type, Codec<T> codec) {
        byte[] spell(Object value) {
            try {
                return node("codec " + type.getName(), codec.encode(type.cast(value)));
            } catch (IOException e) {
                throw new UncheckedIOException("cannot encode an argument of " + type, e);
            }
        }
    }

    private final List<TypeCodec<?>> codecs;

    private Arguments(List<TypeCodec<?>> codecs) {
        this.codecs = codecs;
    }

    /** The codec registered last is tried first, so that a function's own overrides an inherited one. */
    <T> Arguments with(Class<T> type, Codec<T> codec) {
        List<TypeCodec<?>> more = new ArrayList<>(codecs);
        more.add(0, new TypeCodec<>(type, codec));
        return new Arguments(more);
    }

    byte[] encode(List<?> arguments) {
        return node(VERSION, each(arguments.stream(), 0));
    }

    private byte[] spell(@Nullable Object value, int depth) {
        if (value == null) {
            return node("null", new byte[0]);
        } else if (depth > MAX_DEPTH) {
            throw new BadInput("argument", "is nested more than " + MAX_DEPTH + " deep, or contains itself");
        }
        for (TypeCodec<?> registered : codecs) {
            if (registered.type.isInstance(value)) {
                return registered.spell(value);
            }
        }
        if (value instanceof Keyable keyable) {
            if (value.getClass().isHidden() || value.getClass().isAnonymousClass()) {
                throw new BadInput("argument", "a Keyable needs a class with a name; this is a lambda, or anonymous");
            }
            return node("keyable " + value.getClass().getName(), spell(keyable.cacheKey(), depth + 1));
        }
        byte[] scalar = scalar(value);
        return scalar != null ? scalar : composite(value, depth);
    }

    private static byte @Nullable [] scalar(Object value) {
        Class<?> type = value.getClass();
        if (value instanceof String || value instanceof Character) {
            // Any charset's encoder would turn all lone surrogates into the same character.
            String text = value.toString();
            ByteBuffer units = ByteBuffer.allocate(text.length() * Character.BYTES);
            units.asCharBuffer().put(text);
            return node(type.getName(), units.array());
        } else if (value instanceof Double || value instanceof Float) {
            // The decimal form differs between Java releases.
            return text(type.getName(), Double.toHexString(((Number) value).doubleValue()));
        } else if (value instanceof Enum<?> constant) {
            return text("enum " + constant.getDeclaringClass().getName(), constant.name());
        } else if (value instanceof ZoneId zone) {
            return text("zone", zone.getId());
        } else if (PRINTED.contains(type) || (type.getPackageName().equals("java.time") && !(value instanceof Clock))) {
            return text(type.getName(), value.toString());
        }
        return value instanceof byte[] bytes ? node("bytes", bytes) : null;
    }

    private byte[] composite(Object value, int depth) {
        Class<?> type = value.getClass();
        if (type.isRecord()) {
            Stream<?> fields = Arrays.stream(type.getRecordComponents())
                    .flatMap(component -> Stream.of(component.getName(), read(component, value)));
            return node("record " + type.getName(), each(fields, depth));
        } else if (value instanceof Set<?> set) {
            return node("set", sorted(each(set.stream(), depth)));
        } else if (value instanceof Map<?, ?> map) {
            return node("map", sorted(each(map.entrySet().stream(), depth)));
        } else if (value instanceof Map.Entry<?, ?> entry) {
            return node("entry", each(Stream.of(entry.getKey(), entry.getValue()), depth));
        } else if (value instanceof Collection<?> items) {
            return node("list", each(items.stream(), depth));
        } else if (value instanceof Optional<?> optional) {
            return node("optional", each(optional.stream(), depth));
        } else if (type.isArray()) {
            Stream<?> items = IntStream.range(0, Array.getLength(value)).mapToObj(i -> Array.get(value, i));
            return node("array " + type.getName(), each(items, depth));
        }
        throw new BadInput(
                "argument",
                type.getName() + " cannot be part of a key; implement Keyable, or use MemoOptions.withArgumentCodec");
    }

    private List<byte[]> each(Stream<?> values, int depth) {
        return values.map(value -> spell(value, depth + 1)).toList();
    }

    private static @Nullable Object read(RecordComponent component, Object record) {
        try {
            component.getAccessor().trySetAccessible();
            return component.getAccessor().invoke(record);
        } catch (ReflectiveOperationException e) {
            throw new IllegalArgumentException(
                    "cannot read " + component + " of " + record.getClass()
                            + "; open its package, or implement Keyable",
                    e);
        }
    }

    private static List<byte[]> sorted(List<byte[]> items) {
        return items.stream().sorted(Arrays::compareUnsigned).toList();
    }

    private static byte[] text(String kind, String content) {
        return node(kind, content.getBytes(UTF_8));
    }

    private static byte[] node(String kind, List<byte[]> children) {
        ByteArrayOutputStream content = new ByteArrayOutputStream();
        children.forEach(content::writeBytes);
        return node(kind, content.toByteArray());
    }

    private static byte[] node(String kind, byte[] content) {
        byte[] name = kind.getBytes(UTF_8);
        return ByteBuffer.allocate(2 * Integer.BYTES + name.length + content.length)
                .putInt(name.length)
                .put(name)
                .putInt(content.length)
                .put(content)
                .array();
    }
}
