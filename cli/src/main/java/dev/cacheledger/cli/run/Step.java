package dev.cacheledger.cli.run;

import dev.cacheledger.cli.common.Launch;
import dev.cacheledger.cli.common.RawText;
import dev.cacheledger.cli.common.Terminal;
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
        Exclusions exclusions,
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
        Map<String, String> files = new Inputs(outputs, exclusions).read(inputs);
        print.group("inputs", files);
        files.forEach((name, content) -> {
            if (content.equals(Inputs.SPECIAL_FILE)) {
                print.cannotSee("the input " + Text.quote(name) + " is a pipe, a socket or a device; --exclude it");
            }
        });
        InheritedDescriptors.namedBy(command, Launch.descriptors())
                .ifPresent(number -> print.cannotSee("the command names descriptor " + number));
        Map<String, String> environment = terminal.environment();
        Map<String, String> values = new HashMap<>();
        for (String name : variables) {
            String value = environment.get(name);
            values.put(name, value == null ? "unset" : Fingerprint.hash(List.of(name, value)));
            if (value != null && RawText.isLossy(value)) {
                print.cannotSee("the bytes of " + Text.quote(name) + " are not UTF-8, and the JVM has lost them");
            }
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

    /** Whether anything but the command line and the outputs' names is in the key. */
    boolean declaresInput() {
        return git != null
                || stdin.toFile().length() > 0
                || !(inputs.isEmpty() && variables.isEmpty() && tools.isEmpty() && parts.isEmpty());
    }

    /**
     * What has changed since {@code before}, so that the result may not belong to its key. Outputs do not count, nor do
     * new files, which the command may well have left behind.
     */
    List<String> drift(Fingerprint before) throws IOException, InterruptedException {
        return Difference.between(before.facts(), fingerprint().facts()).stream()
                .filter(difference -> switch (difference.part()) {
                    case "inputs", "untracked" ->
                        difference.before() != null && !isOutput(difference) && !wasFilled(difference);
                    case "dirty" -> !isOutput(difference);
                    default -> true;
                })
                .map(Difference::name)
                .toList();
    }

    private boolean wasFilled(Difference difference) {
        return Inputs.EMPTY_FOLDER.equals(difference.before())
                && Files.isDirectory(outputs.folder().resolve(difference.member()));
    }

    private boolean isOutput(Difference difference) {
        return outputs.contain(outputs.folder().resolve(difference.member()).normalize());
    }

    private Path locate(String tool, String searchPath) {
        boolean isPath = tool.contains("/");
        return (isPath ? Stream.of("") : Arrays.stream(searchPath.split(File.pathSeparator, -1)))
                .filter(RawText::isText)
                .map(folder -> outputs.folder().resolve(folder).resolve(tool))
                .filter(file -> Files.isRegularFile(file) && (isPath || Files.isExecutable(file)))
                .findFirst()
                .orElseThrow(() ->
                        new BadInput("--tool", Text.quote(tool) + (isPath ? " is not a file" : " is not on the PATH")));
    }
}
