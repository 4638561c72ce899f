package dev.cacheledger.acceptance.promises;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.cli.Main;
import dev.cacheledger.cli.common.Terminal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import picocli.CommandLine;

/** The help and the reference page, against the code. */
class ReferenceTest {
    private static final CommandLine ROOT = Main.everyCommand(Terminal.system());
    private static final Set<String> COMMON = Set.of("--help", "--json", "--url", "--namespace", "--token", "--as");

    @Test
    void everyCommandHasAnExampleThatItAccepts() {
        assertThat(commands(ROOT)).hasSizeGreaterThan(30).allSatisfy(command -> {
            String name = command.getCommandSpec().qualifiedName();
            assertThat(command.getUsageMessage()
                            .split("Examples?:", -1)[1]
                            .strip()
                            .lines())
                    .allSatisfy(example -> {
                        assertThat(example.strip()).startsWith(name);
                        Main.everyCommand(Terminal.system())
                                .parseArgs(Pattern.compile("'([^']*)'|\\S+")
                                        .matcher(example)
                                        .results()
                                        .skip(1)
                                        .map(word -> word.group(word.group(1) == null ? 0 : 1))
                                        .toArray(String[]::new));
                    });
        });
    }

    @Test
    void thePageHasExactlyTheFlagsOfEachCommand() throws IOException {
        Map<String, Set<String>> documented = new TreeMap<>();
        for (String[] cells : rows("Commands")) {
            if (cells.length > 3 && cells[1].matches(" `[a-z][a-z -]*` ")) {
                documented.put("cacheledger " + cells[1].strip().replace("`", ""), flagsIn(cells[3]));
            }
        }
        Map<String, Set<String>> groups = new HashMap<>();
        rows("Flags").stream()
                .filter(cells -> cells[1].matches(" [A-Z]+ "))
                .forEach(cells -> groups.put(cells[1].strip(), flagsIn(cells[2])));
        documented.replaceAll((name, flags) -> flags.stream()
                .flatMap(flag -> groups.getOrDefault(flag, Set.of(flag)).stream())
                .collect(Collectors.toCollection(TreeSet::new)));

        assertThat(commands(ROOT)
                        .filter(command -> command.getSubcommands().isEmpty())
                        .collect(Collectors.toMap(
                                command -> command.getCommandSpec().qualifiedName(),
                                command -> (Set<String>) command.getCommandSpec().options().stream()
                                        .map(CommandLine.Model.OptionSpec::longestName)
                                        .filter(flag -> !COMMON.contains(flag))
                                        .collect(Collectors.toCollection(TreeSet::new)))))
                .containsExactlyInAnyOrderEntriesOf(documented);
    }

    @Test
    void thePageHasExactlyTheSettings() throws IOException {
        Stream<String> documented = rows("Configuration").stream().flatMap(cells -> {
            List<String> names = Pattern.compile("`([^`]+)`")
                    .matcher(cells[1])
                    .results()
                    .map(name -> name.group(1))
                    .toList();
            // A name that starts with a dot is a sibling of the row's first.
            return names.stream()
                    .map(name -> name.startsWith(".") ? names.get(0).replaceFirst("\\.[^.]*$", "") + name : name);
        });
        assertThat(documented)
                .containsExactlyInAnyOrderElementsOf(
                        Files.readAllLines(Path.of("src/test/resources/golden/settings.txt")).stream()
                                .map(line -> line.replaceFirst("(\\.\\*|\\[])*: .*", ""))
                                .toList());
    }

    private static Stream<CommandLine> commands(CommandLine parent) {
        return parent.getSubcommands().values().stream()
                .distinct()
                .flatMap(command -> Stream.concat(Stream.of(command), commands(command)));
    }

    private static List<String[]> rows(String section) throws IOException {
        return Files.readString(Program.CHECKOUT.resolve("docs/reference.md"))
                .split("\n## " + section + "\n", -1)[1]
                .split("\n## ", -1)[0]
                .lines()
                .filter(line -> line.startsWith("| "))
                .map(line -> line.split("\\|", -1))
                .toList();
    }

    /** A word in capitals, outside of code, names a group of flags. */
    private static Set<String> flagsIn(String cell) {
        return Pattern.compile("`(--[a-z0-9-]+)[^`]*`|`[^`]*`|\\b([A-Z]{3,})\\b")
                .matcher(cell)
                .results()
                .flatMap(found -> Stream.of(found.group(1), found.group(2)))
                .filter(Objects::nonNull)
                .collect(Collectors.toSet());
    }
}
