package dev.cacheledger.cli;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Starts other programs in the surroundings that cacheledger itself was started in. */
public final class Children {
    /** Where the launcher keeps the {@code LC_ALL} that it overrides. Empty means that there was none. */
    private static final String OUTER_LOCALE = "CACHELEDGER_OUTER_LC_ALL";

    private Children() {}

    /** A program in the terminal's folder, with {@link #environment}. Its streams are pipes until redirected. */
    public static ProcessBuilder of(Terminal terminal, List<String> command) {
        ProcessBuilder builder = new ProcessBuilder(command)
                .directory(terminal.folder().toAbsolutePath().toFile());
        Map<String, String> wanted = environment(terminal);
        Map<String, String> inherited = builder.environment();
        // Only what differs is touched, since an inherited variable keeps its bytes even if they are not UTF-8.
        inherited.keySet().removeIf(name -> !wanted.containsKey(name));
        Map<String, String> unchanged = Map.copyOf(inherited);
        wanted.forEach((name, value) -> {
            if (!value.equals(unchanged.get(name))) {
                inherited.put(name, value);
            }
        });
        return builder;
    }

    /** The terminal's variables, with the locale as it was before the launcher set its own. */
    public static Map<String, String> environment(Terminal terminal) {
        Map<String, String> variables = new TreeMap<>(terminal.environment());
        String outer = variables.remove(OUTER_LOCALE);
        if (outer != null) {
            variables.compute("LC_ALL", (name, ours) -> outer.isEmpty() ? null : outer);
        }
        return variables;
    }
}
