package dev.cacheledger.cli.run;

import dev.cacheledger.cli.Children;
import dev.cacheledger.cli.Terminal;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A command, with what it is declared to depend on and to make.
 *
 * @param stdin the file that the command reads as its standard input
 */
record Step(
        Terminal terminal,
        List<String> command,
        List<String> inputs,
        List<String> variables,
        List<String> tools,
        @Nullable String git,
        Map<String, String> parts,
        Path stdin,
        Outputs outputs,
        Map<String, String> attributes) {

    /** Reads all that the step depends on, as it is now. */
    Fingerprint fingerprint() throws IOException, InterruptedException {
        Fingerprint print = new Fingerprint();
        print.part("tool", "run");
        print.line("command", command);
        if (!outputs.names().isEmpty()) {
            print.line("outputs", outputs.names());
        }
        if (Files.size(stdin) > 0) {
            print.part("stdin", Inputs.hash(stdin));
        }
        print.group("inputs", new Inputs(outputs).read(inputs));
        Map<String, String> environment = Children.environment(terminal);
        Map<String, String> values = new HashMap<>();
        for (String name : variables) {
            String value = environment.get(name);
            values.put(name, value == null ? "unset" : Fingerprint.hash(List.of(name, value)));
        }
        print.group("env", values);
        Map<String, String> programs = new HashMap<>();
        for (String tool : tools) {
            programs.put(tool, Inputs.hash(locate(tool, environment.getOrDefault("PATH", ""))));
        }
        print.group("tools", programs);
        if (git != null) {
            new Checkout(terminal, outputs).describe(git, print);
        }
        parts.forEach(print::part);
        return print;
    }

    /**
     * What has changed since {@code before}, so that the result may not belong to its key. Outputs do not count, nor do
     * new files, which the command may well have left behind.
     */
    List<String> drift(Fingerprint before) throws IOException, InterruptedException {
        return fingerprint().differencesFrom(before.facts()).stream()
                .filter(difference -> switch (difference.part()) {
                    case "inputs", "untracked" -> difference.before() != null && !isOutput(difference);
                    case "dirty" -> !isOutput(difference);
                    default -> true;
                })
                .map(Difference::name)
                .toList();
    }

    private boolean isOutput(Difference difference) {
        return outputs.contain(outputs.folder().resolve(difference.member()).normalize());
    }

    private Path locate(String tool, String searchPath) {
        boolean isPath = tool.contains("/");
        return (isPath ? Stream.of("") : Arrays.stream(searchPath.split(File.pathSeparator, -1)))
                .map(folder -> outputs.folder().resolve(folder).resolve(tool))
                .filter(file -> Files.isRegularFile(file) && (isPath || Files.isExecutable(file)))
                .findFirst()
                .orElseThrow(() ->
                        new BadInput("--tool", Text.quote(tool) + (isPath ? " is not a file" : " is not on the PATH")));
    }
}
