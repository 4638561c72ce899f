package dev.cacheledger.acceptance.once;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A step in a second folder leaves what its command would have left there, whatever the first folder stored. */
class RunTreesIT extends NodeTest {
    private static final List<String> OUTPUTS = List.of("out", "a/b");
    private static final String SOURCES = "mkdir -p src/d; echo 1 > src/f; echo 2 > src/d/g; echo 1 > src/twin";
    private static final int SEEDS = Integer.getInteger("cacheledger.trees", 80);

    @Test
    void aHitInAnotherFolderEqualsARealRunOnRandomTrees() throws IOException {
        int hits = 0;
        for (int seed = 0; seed < SEEDS; seed++) {
            Random random = new Random(seed);
            String script = ": " + seed + "; " + randomCommand(random);
            String first = randomSources(random);
            String second = random.nextInt(4) == 0 ? randomSources(random) : first;
            String leftovers = random.nextInt(8) == 0 ? "; mkdir out; echo old > out/old" : "";
            hits += compare(first + leftovers, second, script).contains("\"result\":\"hit\"") ? 1 : 0;
        }
        assertThat(hits).as("hits").isBetween(SEEDS / 5, SEEDS * 4 / 5);
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                ":                    | ln -s ../a/b out/l                          | \"hit\"",
                ":                    | ln -s ../src/f out/l; ln -s l out/m         | \"hit\"",
                ":                    | ln -s ../src out/l                          | \"hit\"",
                ":                    | ln -s /bin/sh out/l; ln -s /dev/null out/m  | \"hit\"",
                ":                    | ln -s ../nothing out/l; ln -s m out/m       | \"hit\"",
                ":                    | ln a/b out/h                                | \"hit\"",
                "mkdir out            | :                                           | \"hit\"",
                "mkdir a; : > a/b     | :                                           | \"hit\"",
                ":                    | ln src/f out/h                              | hard link to this input",
                ":                    | echo x > t; ln -s ../t out/l                | declare that",
                "echo x > t           | ln -s ../t out/l                            | declare that",
                ":                    | ln -s ../src out/l; : > out/l/new           | declare that",
                ":                    | ln -s $PWD/a/b out/l                        | where the working folder is",
                ":                    | ln -s ../../work/a/b out/l                  | where the working folder is",
                ":                    | mkdir t; ln -s ../t/../a/b out/l            | goes up from",
                ":                    | ln -s ../src/ out/l                         | trailing slash",
                ":                    | rmdir out; ln -s nothing out                | leads to nothing",
                ":                    | mv a t; ln -s t a                           | below a link",
                ":                    | mkfifo out/p                                | not a file, a folder or a link",
                ":                    | chmod u+s a/b                               | set-id",
                ":                    | : > out/$(printf 'x\\377')                  | not UTF-8",
                "mkfifo src/p         | :                                           | a pipe, a socket or a device",
                "mkdir t; ln -s t out | : > out/x                                   | it was there before"
            })
    void aTreeIsEitherReproducedOrRefusedWithAReason(String before, String command, String said) throws IOException {
        String sources = SOURCES + "; " + before;
        assertThat(compare(sources, sources, "mkdir -p out a; echo b > a/b; " + command))
                .contains(said);
    }

    /** Returns what the second step said. */
    private String compare(String firstSetUp, String secondSetUp, String script) throws IOException {
        Path first = folderAfter(firstSetUp);
        step(first, script);
        Files.move(first, first.resolveSibling("moved"));

        Path cached = folderAfter(secondSetUp);
        Ran ran = step(cached, script);
        Path real = folderAfter(secondSetUp);
        Ran expected = Program.in(real).run("sh", "-c", script);
        String story = String.join("\n", firstSetUp, secondSetUp, script, ran.err());
        assertThat(ran.out()).as(story).isEqualTo(expected.out());
        assertThat(describe(cached)).as(story).isEqualTo(describe(real));
        return ran.err();
    }

    private Ran step(Path folder, String script) {
        return cli.in(folder)
                .run("run", "--json", "--input", "src", "--output", "out", "--output", "a/b", "sh", "-c", script)
                .ok();
    }

    private static Path folderAfter(String script) throws IOException {
        Path folder = Files.createDirectory(Scratch.folder("tree").resolve("work"));
        Program.in(folder).run("sh", "-ec", script).ok();
        return folder.toRealPath();
    }

    private static String randomSources(Random random) {
        return SOURCES + "; "
                + pick(
                        random,
                        ":",
                        "cp src/f src/x",
                        "cp src/f src/x; chmod +x src/x",
                        "ln -s f src/x",
                        "ln -s twin src/x",
                        "ln -s d src/x",
                        "cp -R src/d src/x",
                        "ln -s nothing src/x",
                        "mkdir src/x");
    }

    /** Many of its actions fail, as a link onto a name that is taken does, and that is part of the result. */
    private static String randomCommand(Random random) {
        String start = pick(
                random,
                "mkdir -p out/d a/b",
                "mkdir -p out/d a/b",
                "mkdir -p out/d a; echo b > a/b",
                "mkdir -p out/d a; ln -s ../" + pick(random, "out", "src", "tmp", "nothing") + " a/b",
                pick(random, "mkdir -p tmp/d a/b; ln -s tmp out", "mkdir -p tmp/b out/d; ln -s tmp a"));
        String actions = IntStream.range(0, 1 + random.nextInt(6))
                .mapToObj(i -> randomAction(random) + " || echo failed " + i)
                .collect(Collectors.joining("; "));
        return "exec 2>/dev/null; " + start + "; mkdir -p tmp; echo t > tmp/t; echo f > out/f; " + actions;
    }

    private static String randomAction(Random random) {
        String place = pick(random, "out/x", "out/y", "out/d/x", "out/x/y", "a/b/x", "tmp/x");
        String target =
                pick(random, "out/f", "out/d", "out/x", "a/b", "src/f", "src/d", "src/x", "tmp/t", "tmp/x", "no");
        String up = "../".repeat(place.split("/", -1).length - 1);
        return switch (random.nextInt(9)) {
            case 0 -> "echo " + random.nextInt(100) + " > " + place;
            case 1 -> "mkdir " + place;
            case 2 -> "chmod " + pick(random, "700", "755", "750", "777") + " out/f " + place;
            case 3 -> "ln " + pick(random, "out/f", "out/x", "src/f") + " " + place;
            case 4 -> "cp -RP " + pick(random, "src", "src/x") + " " + place;
            case 5 -> "ln -s " + pick(random, "\"$PWD\"/" + target, "/bin/sh", "/no/such", "x", "x/../f") + " " + place;
            default -> "ln -s " + up + target + " " + place;
        };
    }

    private static String pick(Random random, String... choices) {
        return choices[random.nextInt(choices.length)];
    }

    /** All that a reader of the outputs can see, through links too. */
    private static Map<String, String> describe(Path folder) throws IOException {
        Map<String, String> seen = new TreeMap<>();
        List<Object> inodes = new ArrayList<>(List.of(Files.getAttribute(folder.resolve("src/f"), "fileKey")));
        for (String output : OUTPUTS) {
            describe(folder, folder.resolve(output), seen, inodes);
        }
        return seen;
    }

    private static void describe(Path folder, Path path, Map<String, String> seen, List<Object> inodes)
            throws IOException {
        String facts = Files.isSymbolicLink(path)
                ? "link " + Files.readSymbolicLink(path).toString().replace(folder.toString(), "$PWD")
                : Files.exists(path, NOFOLLOW_LINKS) ? "" : "missing";
        if (Files.exists(path)) {
            facts += " mode " + Integer.toOctalString((Integer) Files.getAttribute(path, "unix:mode"));
        }
        if (Files.isRegularFile(path)) {
            inodes.add(Files.getAttribute(path, "fileKey"));
            facts += " file " + inodes.indexOf(inodes.get(inodes.size() - 1)) + " holding "
                    + (Files.size(path) < 100 ? Files.readString(path) : Files.size(path));
        } else if (Files.isDirectory(path) && folder.relativize(path).getNameCount() < 6) {
            try (Stream<Path> children = Files.list(path)) {
                for (Path child : children.sorted().toList()) {
                    describe(folder, child, seen, inodes);
                }
            }
        }
        seen.put(folder.relativize(path).toString(), facts);
    }
}
