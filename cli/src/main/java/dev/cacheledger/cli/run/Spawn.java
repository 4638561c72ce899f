package dev.cacheledger.cli.run;

import static java.util.Objects.requireNonNullElse;

import com.sun.jna.Memory;
import com.sun.jna.Native;
import com.sun.jna.Pointer;
import dev.cacheledger.cli.common.RawText;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/** Starts a step's command as a shell would: with the caller's bytes, descriptors and process group. */
final class Spawn implements AutoCloseable {
    /** The command did not start. */
    static final class Failed extends IOException {
        private static final long serialVersionUID = 1;

        final boolean notFound;

        Failed(String reason, boolean notFound) {
            super(reason);
            this.notFound = notFound;
        }
    }

    /** More than any C library needs for one of its opaque structures. */
    private static final int STRUCT_BYTES = 1024;

    private static final String DEFAULT_PATH = "/usr/local/bin:/usr/bin:/bin";

    private final Libc libc;
    private final List<Memory> allocated = new ArrayList<>();
    private final List<Integer> writeEnds = new ArrayList<>();
    private final Pointer actions = allocate(STRUCT_BYTES);
    private final Pointer attributes = allocate(STRUCT_BYTES);

    Spawn(Libc libc) {
        this.libc = libc;
        libc.posixSpawnFileActionsInit(actions);
        libc.posixSpawnattrInit(attributes);
        // The JVM's threads block some signals, and a child would inherit that.
        libc.posixSpawnattrSetsigmask(attributes, new byte[STRUCT_BYTES]);
        libc.posixSpawnattrSetflags(attributes, Libc.POSIX_SPAWN_SETSIGMASK);
    }

    /** Makes one of the command's descriptors a pipe. The stream ends once every process has closed it. */
    InputStream pipeFrom(int descriptor) throws IOException {
        int[] ends = new int[2];
        if (libc.pipe(ends) < 0) {
            throw Libc.failure(libc);
        }
        writeEnds.add(ends[1]);
        libc.posixSpawnFileActionsAdddup2(actions, ends[1], descriptor);
        return new Descriptor(libc, ends[0]).input();
    }

    /** Returns the process id. */
    int start(Step step, List<Integer> inherited) throws IOException {
        libc.posixSpawnFileActionsAddopen(actions, 0, string(step.stdin().toString()), Libc.O_RDONLY, 0);
        Path folder = step.outputs().folder();
        if (!Files.isSameFile(folder, Path.of("."))) {
            libc.posixSpawnFileActionsAddchdirNp(actions, string(folder.toString()));
        }
        Pointer variables = strings(step.terminal().environment().entrySet().stream()
                .map(variable -> variable.getKey() + "=" + variable.getValue())
                .toList());
        Pointer words = strings(step.command());
        withholdAllBut(inherited);
        int[] pid = new int[1];
        int reported = Libc.ENOENT;
        for (String program : candidates(step)) {
            int error = libc.posixSpawn(pid, string(program), actions, attributes, words, variables);
            if (error == Libc.ENOEXEC) {
                List<String> script = Stream.concat(
                                Stream.of("/bin/sh", program),
                                step.command().stream().skip(1))
                        .toList();
                error = libc.posixSpawn(pid, string("/bin/sh"), actions, attributes, strings(script), variables);
            }
            if (error == 0) {
                return pid[0];
            } else if (error == Libc.EACCES) {
                reported = error;
            } else if (error != Libc.ENOENT && error != Libc.ENOTDIR) {
                throw new Failed(libc.strerror(error), false);
            }
        }
        throw new Failed(libc.strerror(reported), reported == Libc.ENOENT);
    }

    @Override
    public void close() {
        writeEnds.forEach(libc::close);
        libc.posixSpawnFileActionsDestroy(actions);
        libc.posixSpawnattrDestroy(attributes);
        allocated.forEach(Memory::close);
    }

    /** The JVM opens its jars and sockets without close-on-exec. */
    private void withholdAllBut(List<Integer> inherited) {
        Arrays.stream(requireNonNullElse(new File("/dev/fd").list(), new String[0]))
                .map(Integer::valueOf)
                .filter(descriptor -> descriptor > 2 && !inherited.contains(descriptor))
                .forEach(descriptor -> libc.fcntl(descriptor, Libc.F_SETFD, Libc.FD_CLOEXEC));
    }

    private static List<String> candidates(Step step) {
        String name = step.command().get(0);
        if (name.isEmpty() || name.contains("/")) {
            return List.of(name);
        }
        String path = step.terminal().environment().getOrDefault("PATH", DEFAULT_PATH);
        return Arrays.stream(path.split(":", -1))
                .map(folder -> (folder.isEmpty() ? "." : folder) + "/" + name)
                .toList();
    }

    private Pointer strings(List<String> texts) {
        Pointer array = allocate((texts.size() + 1L) * Native.POINTER_SIZE);
        for (int i = 0; i < texts.size(); i++) {
            array.setPointer((long) i * Native.POINTER_SIZE, string(texts.get(i)));
        }
        return array;
    }

    private Pointer string(String text) {
        byte[] bytes = RawText.encode(text);
        Pointer string = allocate(bytes.length + 1L);
        string.write(0, bytes, 0, bytes.length);
        return string;
    }

    private Pointer allocate(long size) {
        Memory memory = new Memory(size);
        memory.clear();
        allocated.add(memory);
        return memory;
    }
}
