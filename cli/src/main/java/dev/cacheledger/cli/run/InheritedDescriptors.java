package dev.cacheledger.cli.run;

import com.sun.jna.Platform;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Notices whether a command uses the descriptors above 2 that it inherits. A hit cannot replay what went through one,
 * but most are only leaked by a CI runner, and must not keep a step out of the cache.
 */
final class InheritedDescriptors implements AutoCloseable {
    private static final Pattern MENTION = Pattern.compile("(?:/fd/|[<>]& *)(\\d{1,9})");
    private static final Pattern JOBSERVER = Pattern.compile("--jobserver-(?:auth|fds)=(\\d{1,9}),(\\d{1,9})");

    private final Libc libc;
    private final Map<Integer, BooleanSupplier> used = new LinkedHashMap<>();
    private final List<Descriptor> watches = new ArrayList<>();
    private final List<Capture> relays = new ArrayList<>();

    InheritedDescriptors(Libc libc) {
        this.libc = libc;
    }

    /** A descriptor that the command line names, as it does after {@code <(...)}. */
    static Optional<Integer> namedBy(List<String> command, List<Integer> inherited) {
        return command.stream()
                .flatMap(word -> MENTION.matcher(word).results())
                .map(mention -> Integer.valueOf(mention.group(1)))
                .filter(inherited::contains)
                .findFirst();
    }

    /** Called before the command starts. */
    void watch(List<Integer> inherited, Map<String, String> environment, Spawn spawn) throws IOException {
        List<Integer> jobserver = jobserver(environment);
        for (int number : inherited) {
            Descriptor descriptor = new Descriptor(libc, number);
            Path path = Descriptor.path(number);
            if (jobserver.contains(number) || Files.isDirectory(path)) {
                continue;
            }
            boolean othersWrite = !Files.isRegularFile(path) || isSame(number, 1) || isSame(number, 2);
            if (descriptor.access() == Libc.O_WRONLY && othersWrite) {
                // Only a pipe of its own tells the command's writes from those of others.
                Capture relay = Capture.relay(new PrintStream(descriptor.output()));
                relay.start(spawn.pipeFrom(number));
                relays.add(relay);
                used.put(number, () -> relay.size() > 0);
            } else if (!Inputs.isNullDevice(path)) {
                BooleanSupplier accessed = accessed(descriptor);
                used.put(number, () -> accessed.getAsBoolean() || isEmptySource(descriptor));
            }
        }
    }

    /** The pipes that stand in for descriptors, which must be drained like stdout. */
    List<Capture> relays() {
        return relays;
    }

    /** A descriptor that the command used, or may have. */
    Optional<Integer> firstUsed() {
        return used.entrySet().stream()
                .filter(entry -> entry.getValue().getAsBoolean())
                .map(Map.Entry::getKey)
                .findFirst();
    }

    @Override
    public void close() {
        watches.forEach(Descriptor::close);
    }

    /** Where the kernel cannot watch a descriptor, it counts as used. */
    private BooleanSupplier accessed(Descriptor descriptor) {
        int inotify = Platform.isLinux() ? libc.inotifyInit() : -1;
        if (inotify < 0) {
            return () -> true;
        }
        Descriptor watch = new Descriptor(libc, inotify);
        watches.add(watch);
        int events = (descriptor.access() == Libc.O_WRONLY ? 0 : Libc.IN_ACCESS)
                | (descriptor.access() == Libc.O_RDONLY ? 0 : Libc.IN_MODIFY);
        boolean watched = libc.inotifyAddWatch(
                        inotify, Descriptor.path(descriptor.number()).toString(), events)
                >= 0;
        return () -> !watched || watch.poll() != 0;
    }

    /** Whether an input descriptor is empty. Reading it raises no event, so it counts as used: another run's may have data. */
    private static boolean isEmptySource(Descriptor descriptor) {
        Path path = Descriptor.path(descriptor.number());
        return descriptor.access() == Libc.O_RDONLY
                && (Files.isRegularFile(path) ? path.toFile().length() == 0 : descriptor.poll() == Libc.POLLHUP);
    }

    /** The two ends of make's pipe of job tokens, which decide only how much runs at once. */
    private static List<Integer> jobserver(Map<String, String> environment) {
        for (String name : List.of("MAKEFLAGS", "CARGO_MAKEFLAGS")) {
            Matcher flag = JOBSERVER.matcher(environment.getOrDefault(name, ""));
            while (flag.find()) {
                List<Integer> ends = List.of(Integer.valueOf(flag.group(1)), Integer.valueOf(flag.group(2)));
                if (isSame(ends.get(0), ends.get(1))) {
                    return ends;
                }
            }
        }
        return List.of();
    }

    private static boolean isSame(int one, int other) {
        try {
            return Files.isSameFile(Descriptor.path(one), Descriptor.path(other));
        } catch (IOException closed) {
            return false;
        }
    }
}
