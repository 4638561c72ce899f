package dev.cacheledger.cli.common;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What the caller gave to {@code bin/cacheledger}, before the shell and the JVM changed it. */
public final class Launch {
    private Launch() {}

    /** The descriptors above 2 that the caller left open. */
    public static List<Integer> descriptors() {
        return Arrays.stream(System.getProperty("cacheledger.descriptors", "").split(","))
                .filter(number -> !number.isEmpty())
                .map(Integer::valueOf)
                .filter(number -> number > 2)
                .toList();
    }

    /** The caller's variables in their order, if the launcher saved them, and else this process's. */
    static Map<String, String> environment() {
        Integer lines = Integer.getInteger("cacheledger.environment");
        // No lines mean an empty environment only where the launcher could ask the kernel.
        if (lines == null || (lines == 0 && !Files.exists(Path.of("/proc/self/environ")))) {
            return System.getenv();
        }
        String hex = IntStream.rangeClosed(1, lines)
                .mapToObj(line -> System.getenv("CACHELEDGER_GIVEN_" + line))
                .collect(Collectors.joining());
        Map<String, String> variables = new LinkedHashMap<>();
        for (String entry : splitAtNuls(HexFormat.of().parseHex(hex))) {
            int equals = entry.indexOf('=');
            if (equals >= 0) {
                variables.putIfAbsent(entry.substring(0, equals), entry.substring(equals + 1));
            }
        }
        return Collections.unmodifiableMap(variables);
    }

    /** The arguments as {@link RawText}, where the JVM lost some of their bytes and the kernel still has them. */
    public static String[] arguments(String[] decoded) {
        if (Arrays.stream(decoded).noneMatch(RawText::isLossy)) {
            return decoded;
        }
        try {
            List<String> all = splitAtNuls(Files.readAllBytes(Path.of("/proc/self/cmdline")));
            return all.size() <= decoded.length
                    ? decoded
                    : all.subList(all.size() - decoded.length, all.size()).toArray(String[]::new);
        } catch (IOException notLinux) {
            return decoded;
        }
    }

    private static List<String> splitAtNuls(byte[] bytes) {
        List<String> strings = new ArrayList<>(List.of(RawText.decode(bytes).split("\0", -1)));
        strings.remove(strings.size() - 1);
        return strings;
    }
}
