package dev.cacheledger.state;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.event.Labels;
import dev.cacheledger.model.Digest;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.Map;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Writes the primitives of the state's format, which {@link Unpacker} reads. */
final class Packer {
    private byte[] bytes = new byte[256];
    private int size;

    /** A non-negative number, seven bits to a byte. */
    Packer number(long value) {
        room(10);
        long rest = value;
        while ((rest & ~0x7fL) != 0) {
            bytes[size++] = (byte) (rest | 0x80);
            rest >>>= 7;
        }
        bytes[size++] = (byte) rest;
        return this;
    }

    Packer flag(boolean value) {
        return number(value ? 1 : 0);
    }

    Packer time(Instant time) {
        return number(time.toEpochMilli());
    }

    /** By name, so that adding or reordering constants does not change the format. */
    Packer constant(Enum<?> constant) {
        return text(constant.name());
    }

    Packer text(String text) {
        return bytes(text.getBytes(UTF_8));
    }

    Packer bytes(byte[] value) {
        number(value.length).room(value.length);
        System.arraycopy(value, 0, bytes, size, value.length);
        size += value.length;
        return this;
    }

    Packer digest(Digest digest) {
        return bytes(digest.bytes());
    }

    Packer pairs(Map<String, String> pairs) {
        return list(pairs.entrySet(), (out, pair) -> out.text(pair.getKey()).text(pair.getValue()));
    }

    Packer counts(Map<String, Long> counts) {
        return list(counts.entrySet(), (out, count) -> out.text(count.getKey()).number(count.getValue()));
    }

    Packer labels(Labels labels) {
        return pairs(labels.values()).list(labels.verified(), Packer::text);
    }

    <T> Packer list(Collection<T> items, BiConsumer<Packer, T> write) {
        number(items.size());
        items.forEach(item -> write.accept(this, item));
        return this;
    }

    <T> Packer optional(@Nullable T item, BiConsumer<Packer, T> write) {
        flag(item != null);
        if (item != null) {
            write.accept(this, item);
        }
        return this;
    }

    byte[] toArray() {
        return Arrays.copyOf(bytes, size);
    }

    /** The first 16 bytes of the SHA-256 of what was written. */
    byte[] hash() {
        MessageDigest sha256 = Digest.Algorithm.SHA256.start();
        sha256.update(bytes, 0, size);
        return Arrays.copyOf(sha256.digest(), 16);
    }

    private void room(int more) {
        if (size + more > bytes.length) {
            bytes = Arrays.copyOf(bytes, Math.max(2 * bytes.length, size + more + 64));
        }
    }
}
