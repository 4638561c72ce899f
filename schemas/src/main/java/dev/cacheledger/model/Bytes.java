package dev.cacheledger.model;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** A few bytes that cannot change, and that compare by content. */
public final class Bytes {
    private final byte[] bytes;

    private Bytes(byte[] bytes) {
        this.bytes = bytes;
    }

    public static Bytes of(byte[] bytes) {
        return new Bytes(bytes.clone());
    }

    /** Copies what remains of {@code buffer}, without moving its position. */
    public static Bytes of(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.get(buffer.position(), bytes);
        return new Bytes(bytes);
    }

    /** Reads either alphabet of Base64, wrapped in lines or not. */
    public static Bytes fromBase64(String field, String text) {
        try {
            return new Bytes(Base64.getDecoder().decode(text));
        } catch (IllegalArgumentException notPlain) {
            return fromAnyBase64(field, text);
        }
    }

    private static Bytes fromAnyBase64(String field, String text) {
        try {
            return new Bytes(Base64.getDecoder()
                    .decode(text.replaceAll("[\\s\\u00a0]", "")
                            .replace('-', '+')
                            .replace('_', '/')));
        } catch (IllegalArgumentException e) {
            throw new BadInput(field, "is not Base64");
        }
    }

    public int size() {
        return bytes.length;
    }

    public byte[] toArray() {
        return bytes.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Bytes that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }

    @Override
    public String toString() {
        return bytes.length + " bytes";
    }
}
