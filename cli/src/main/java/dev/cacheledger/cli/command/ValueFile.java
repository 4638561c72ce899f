package dev.cacheledger.cli.command;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.io.ByteArrayInputStream;
import java.io.Closeable;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** A value to put, as a file. What can be read only once is copied to a temporary one, since a retry reads it again. */
record ValueFile(Path file, boolean temporary) implements Closeable {
    static ValueFile of(Terminal terminal, @Nullable String text, @Nullable String name) throws IOException {
        if (text != null) {
            return copyOf(new ByteArrayInputStream(text.getBytes(UTF_8)));
        } else if (name == null || name.equals("-")) {
            return copyOf(terminal.in());
        }
        Path file = terminal.folder().resolve(name);
        if (Files.isDirectory(file) || !Files.isReadable(file)) {
            throw new BadInput(
                    "file",
                    Text.quote(name) + " is not a file that can be read"
                            + (Files.exists(file) ? "" : "; if it is the value itself, write --value before it"));
        } else if (Files.isRegularFile(file)) {
            return new ValueFile(file, false);
        }
        try (InputStream pipe = new FileInputStream(file.toFile())) {
            return copyOf(pipe);
        }
    }

    private static ValueFile copyOf(InputStream in) throws IOException {
        ValueFile source = new ValueFile(Files.createTempFile("cacheledger-", ".value"), true);
        try (OutputStream out = Files.newOutputStream(source.file)) {
            in.transferTo(out);
            return source;
        } catch (IOException e) {
            source.close();
            throw e;
        }
    }

    @Override
    public void close() throws IOException {
        if (temporary) {
            Files.deleteIfExists(file);
        }
    }
}
