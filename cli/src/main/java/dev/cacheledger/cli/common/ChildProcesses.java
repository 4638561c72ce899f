package dev.cacheledger.cli.common;

import java.util.List;
import java.util.Map;

/** Starts other programs in the folder and environment that cacheledger itself was started in. */
public final class ChildProcesses {
    private ChildProcesses() {}

    /** A program with the terminal's folder and variables. Its streams are pipes until redirected. */
    public static ProcessBuilder of(Terminal terminal, List<String> command) {
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(terminal.folder().toAbsolutePath().toFile());
        Map<String, String> wanted = terminal.environment();
        Map<String, String> inherited = builder.environment();
        // The JDK cannot set bytes that are not UTF-8, but an inherited variable keeps them if it is left alone.
        inherited.keySet().removeIf(name -> !wanted.containsKey(name));
        wanted.forEach((name, value) -> {
            if (RawText.isText(name + "=" + value) && !RawText.isLossy(name + value)) {
                inherited.put(name, value);
            }
        });
        return builder;
    }
}
