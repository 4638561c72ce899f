package dev.cacheledger.http;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;

/** Files that are served from the jar. */
public final class Resources {
    private Resources() {}

    /** Reads the resource next to {@code owner}'s class, which a correct build always has. */
    public static byte[] read(Class<?> owner, String name) {
        try (InputStream in = requireNonNull(owner.getResourceAsStream(name), name)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
