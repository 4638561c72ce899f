package dev.cacheledger.cli.run;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.cli.TestFiles;
import dev.cacheledger.model.BadInput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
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
            TestFiles.write(folder.resolve(name), name);
        }
        assertThat(new Inputs(Outputs.of(folder, List.of("out")), Exclusions.NONE).read(List.of(input)))
                .containsOnlyKeys(expected.split(" ", -1));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "app/[id]/*.ts        |               | app/[id]/a.ts app/i/a.ts",
                "*/[...slug]/*.ts     |               | app/[...slug]/a.ts",
                "**/[[...all]]/*      |               | app/[[...all]]/a.ts",
                "app/[user-id]/*      |               | app/[user-id]/a.ts",
                "app/{i}/*.ts         |               | app/{i}/a.ts app/i/a.ts",
                "app/{{i}}/*.ts       |               | app/{{i}}/a.ts app/{i}/a.ts app/i/a.ts",
                "app/{[user-id],i}/*  |               | app/[user-id]/a.ts app/i/a.ts",
                "app/[!a-h]/*         |               | app/i/a.ts",
                "app/\\[id\\]/*       |               | app/[id]/a.ts",
                "app/[id]/*.ts        | app/[id]/*.ts | app/i/a.ts",
                "app/{i}/*.ts         | **/{i}        | app/i/a.ts",
                "app/{i}/*.ts         | ./app/i/      | app/{i}/a.ts",
                "app/i/a.ts           | **/*.ts       | app/i/a.ts"
            })
    void bracketsAndBracesAlsoMatchThemselves(String input, String excluded, String expected, @TempDir Path folder)
            throws IOException {
        for (String name : "[id] i [...slug] [[...all]] [user-id] {i} {{i}}".split(" ", -1)) {
            TestFiles.write(folder.resolve("app/" + name + "/a.ts"), name);
        }
        Exclusions exclusions = Exclusions.of(folder, excluded == null ? List.of() : List.of(excluded));
        assertThat(new Inputs(Outputs.of(folder, List.of()), exclusions).read(List.of(input)))
                .containsOnlyKeys(expected.split(" ", -1));
    }

    @Test
    void aLinkCountsByItsTextAndItsTargetAndLoopsEnd(@TempDir Path folder) throws IOException {
        Path target = TestFiles.write(folder.resolve("target"), "x");
        Path src = Files.createDirectory(folder.resolve("src"));
        Files.createSymbolicLink(src.resolve("link"), Path.of("../target"));
        Files.createSymbolicLink(src.resolve("loop"), Path.of("."));
        Files.createDirectory(src.resolve("empty"));
        assertThat(read(folder, "src"))
                .containsEntry("src/link", Inputs.hash(target) + " by link ../target")
                .containsOnlyKeys("src/link", "src/loop", "src/empty");
    }

    @Test
    void aPathThatGoesUpFromALinkIsNotTheFileThatItLooksLike(@TempDir Path folder) throws IOException {
        Path near = TestFiles.write(folder.resolve("f"), "near");
        Path far = TestFiles.write(folder.resolve("a/f"), "far");
        Files.createSymbolicLink(folder.resolve("link"), Files.createDirectory(folder.resolve("a/b")));
        assertThat(read(folder, "link/../f", "f").values()).containsOnly(Inputs.hash(near), Inputs.hash(far));
        assertThatThrownBy(() -> Outputs.of(folder, List.of("link/../f"))).hasMessageContaining("after a link");
    }

    @Test
    void aFileNamedLikeAGlobHidesNoMatch(@TempDir Path folder) throws IOException {
        TestFiles.write(folder.resolve("*.c"), "");
        TestFiles.write(folder.resolve("a\nb.c"), "");
        assertThat(read(folder, "*.c")).containsOnlyKeys("*.c", "a\nb.c");
    }

    @Property(seed = "3", tries = 2000)
    void aGlobWithoutEscapesMatchesItsOwnText(
            @ForAll @StringLength(min = 1, max = 8) @Chars({'a', 'z', '*', '[', ']', '{', '}', ',', '!', '-', '^', '&'})
                    String name) {
        try {
            Glob glob = Glob.parse("*/" + name);
            assertThat(glob.covers(Path.of("folder", name))).isTrue();
        } catch (BadInput e) {
            assertThat(e).hasMessageContaining("is not a glob");
        }
    }

    private static Map<String, String> read(Path folder, String... inputs) throws IOException {
        return new Inputs(Outputs.of(folder, List.of()), Exclusions.NONE).read(List.of(inputs));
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
