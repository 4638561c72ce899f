package dev.cacheledger.cli.run;

import dev.cacheledger.cli.common.Pairs;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options that say what a step depends on, and what it makes. */
final class StepOptions {
    @Option(
            names = "--input",
            order = 1,
            paramLabel = "PATH",
            description = "A file, a folder or a quoted glob that the command reads.")
    private List<String> inputs = new ArrayList<>();

    @Option(
            names = "--exclude",
            order = 2,
            paramLabel = "GLOB",
            description = "What to leave out of input folders and globs. The same as --input '!GLOB'.")
    private List<String> excluded = new ArrayList<>();

    @Option(names = "--env", order = 3, paramLabel = "NAME", description = "A variable that the command reads.")
    private List<String> variables = new ArrayList<>();

    @Option(
            names = "--tool",
            order = 4,
            paramLabel = "PROGRAM",
            description = "A program, on the PATH or by its path, whose bytes are part of the key.")
    private List<String> tools = new ArrayList<>();

    @Option(
            names = "--git",
            order = 5,
            arity = "0..1",
            fallbackValue = "HEAD",
            paramLabel = "REF",
            description = "The commit that REF (default HEAD) names, and how the working tree differs from it.")
    private @Nullable String git;

    @Option(names = "--part", order = 6, paramLabel = "NAME=VALUE", description = "One more part of the key.")
    private List<String> parts = new ArrayList<>();

    @Option(
            names = "--stdin",
            order = 7,
            description = "Make standard input part of the key, and pass it on. Otherwise the command gets none.")
    private boolean stdin;

    @Option(
            names = "--output",
            order = 10,
            paramLabel = "PATH",
            description = "A file or a folder that the command makes. A hit replaces it whole.")
    private List<String> outputs = new ArrayList<>();

    @Option(names = "--attr", order = 11, paramLabel = "NAME=VALUE", description = "An attribute, besides os and arch.")
    private List<String> attributes = new ArrayList<>();

    @Option(names = "--any-platform", order = 12, description = "Leave out the attributes os and arch.")
    private boolean anyPlatform;

    Step describe(Terminal terminal, List<String> command, Workspace workspace) throws IOException {
        for (String name : variables) {
            if (name.isEmpty() || name.contains("=")) {
                throw new BadInput("--env", Text.quote(name) + " is not a variable's name; for a value, use --part");
            }
        }
        Map<String, String> all = new HashMap<>(anyPlatform ? Map.of() : platform());
        all.putAll(Pairs.parse("--attr", attributes));
        Outputs declared = Outputs.of(terminal.folder().toRealPath(), outputs);
        List<String> included = new ArrayList<>();
        List<String> exclusions = new ArrayList<>(excluded);
        for (String path : inputs) {
            if (path.startsWith("!") && !Files.exists(declared.folder().resolve(path), LinkOption.NOFOLLOW_LINKS)) {
                exclusions.add(path.substring(1));
            } else {
                included.add(path);
            }
        }
        if (included.isEmpty() && !exclusions.isEmpty()) {
            throw new BadInput("--exclude", "leaves files out of an --input, and there is none");
        }
        Path input = workspace.file("stdin");
        Files.copy(stdin ? terminal.in() : InputStream.nullInputStream(), input);
        return new Step(
                terminal,
                command,
                included,
                Exclusions.of(declared.folder(), exclusions),
                variables,
                tools,
                git,
                Pairs.parse("--part", parts),
                input,
                declared,
                Text.checkAttributes(all));
    }

    /** In the words of container images, since JVMs do not agree on theirs. */
    private static Map<String, String> platform() {
        String os = System.getProperty("os.name").toLowerCase(Locale.ROOT);
        String arch = System.getProperty("os.arch");
        return Map.of(
                "os",
                os.startsWith("mac") ? "darwin" : os,
                "arch",
                Map.of("x86_64", "amd64", "aarch64", "arm64").getOrDefault(arch, arch));
    }
}
