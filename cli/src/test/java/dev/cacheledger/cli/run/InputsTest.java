package dev.cacheledger.cli.run;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.fixture.Scratch;
import dev.cacheledger.model.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class InputsTest {
    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "*.c          | a.c",
                "**/*.c       | a.c src/b.c src/deep/c.c",
                "src/**/*.c   | src/b.c src/deep/c.c",
                "./src/*.{c,h}| src/b.c src/b.h",
                "s*/deep      | src/deep/c.c",
                "src/deep/    | src/deep/c.c",
                "[id].js      | [id].js",
                "out/d.c      | out/d.c",
                ".            | a.c [id].js src/b.c src/b.h src/deep/c.c"
            })
    void anInputNamesFilesByTheirRelativePaths(String input, String expected, @TempDir Path folder) throws IOException {
        for (String name : "a.c [id].js src/b.c src/b.h src/deep/c.c out/d.c .git/e.c".split(" ", -1)) {
            Scratch.write(folder.resolve(name), name);
        }
        assertThat(new Inputs(Outputs.of(folder, List.of("out"))).read(List.of(input)))
                .containsOnlyKeys(expected.split(" ", -1));
    }

    @Test
    void linksAreFollowedAndLoopsEnd(@TempDir Path folder) throws IOException {
        Path target = Scratch.write(folder.resolve("target"), "x");
        Path src = Files.createDirectory(folder.resolve("src"));
        Files.createSymbolicLink(src.resolve("link"), target);
        Files.createSymbolicLink(src.resolve("loop"), Path.of("."));
        assertThat(new Inputs(Outputs.of(folder, List.of())).read(List.of("src")))
                .containsEntry("src/link", Inputs.hash(target))
                .containsOnlyKeys("src/link", "src/loop");
    }

    @Property(seed = "2", tries = 2000)
    void anyTextIsAPathAGlobOrBadInput(
            @ForAll @StringLength(max = 10) @Chars({'a', '*', '?', '[', ']', '{', '}', ',', '/', '\\', '!', '-', '^'})
                    String text) {
        try {
            Glob glob = Glob.parse(text);
            assertThat(glob == null ? text : glob.base()).doesNotContain("*", "?", "[", "{");
        } catch (BadInput e) {
            assertThat(e.field()).isEqualTo("--input");
        }
    }
}
