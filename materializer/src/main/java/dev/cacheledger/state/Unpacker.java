package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.event.Labels;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Hex;
import java.nio.ByteBuffer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads what {@link Packer} wrote. */
final class Unpacker {
    private final byte[] bytes;
    private int at;

    Unpacker(byte[] bytes) {
        this.bytes = bytes;
    }

    long number() {
        long value = 0;
        for (int shift = 0; ; shift += 7) {
            byte next = bytes[at++];
            value |= (next & 0x7fL) << shift;
            if (next >= 0) {
                return value;
            }
        }
    }

    boolean flag() {
        return number() != 0;
    }

    Instant time() {
        return Instant.ofEpochMilli(number());
    }

    <E extends Enum<E>> E constant(Class<E> type) {
        return Enum.valueOf(type, text());
    }

    String text() {
        int length = length();
        return new String(bytes, skip(length), length, UTF_8);
    }

    byte[] array() {
        int length = length();
        return Arrays.copyOfRange(bytes, skip(length), at);
    }

    Bytes bytes() {
        int length = length();
        return Bytes.of(ByteBuffer.wrap(bytes, skip(length), length));
    }

    Digest digest() {
        return Digest.ofHex("digest", Hex.of(array()));
    }

    Map<String, String> pairs() {
        int count = length();
        if (count == 0) {
            return Map.of();
        }
        Map<String, String> pairs = new LinkedHashMap<>();
        for (int i = 0; i < count; i++) {
            pairs.put(text(), text());
        }
        return Collections.unmodifiableMap(pairs);
    }

    Map<String, Long> counts() {
        Map<String, Long> counts = new TreeMap<>();
        list(unused -> Map.entry(text(), number())).forEach(count -> counts.put(count.getKey(), count.getValue()));
        return counts;
    }

    Labels labels() {
        Map<String, String> values = pairs();
        List<String> verified = list(Unpacker::text);
        return values.isEmpty() && verified.isEmpty() ? Labels.NONE : new Labels(values, Set.copyOf(verified));
    }

    <T> List<T> list(Function<Unpacker, T> read) {
        int count = length();
        List<T> items = new ArrayList<>(count);
        for (int i = 0; i < count; i++) {
            items.add(read.apply(this));
        }
        return List.copyOf(items);
    }

    <T> @Nullable T optional(Function<Unpacker, T> read) {
        return flag() ? read.apply(this) : null;
    }

    private int length() {
        long length = number();
        if (length < 0 || length > bytes.length - at) {
            throw new IllegalStateException("a stored row is damaged; run `cacheledger rebuild`");
        }
        return (int) length;
    }

    /** Returns the position before the skip. */
    private int skip(int length) {
        at += length;
        return at - length;
    }
}
