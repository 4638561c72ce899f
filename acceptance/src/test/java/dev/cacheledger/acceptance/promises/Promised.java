package dev.cacheledger.acceptance.promises;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Compares something public with its golden file. Add a line when something becomes public, and never take one out. */
final class Promised {
    private Promised() {}

    static void check(String file, Stream<String> lines) throws IOException {
        List<String> now = lines.sorted().toList();
        Files.write(Path.of("target", file), now);
        assertThat(now)
                .as("target/" + file)
                .containsExactlyElementsOf(Files.readAllLines(Path.of("src/test/resources/golden", file)));
    }
}
