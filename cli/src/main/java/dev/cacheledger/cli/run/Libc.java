package dev.cacheledger.cli.run;

import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import com.sun.jna.NativeLong;
import com.sun.jna.Platform;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The calls of the C library that the JDK lacks, with their names in camel case. {@link ProcessBuilder} closes inherited
 * descriptors, cannot pass bytes that are not UTF-8, and closes a child's pipes as soon as the child exits.
 */
interface Libc extends Library {
    // These are the same on Linux and macOS.
    int ENOENT = 2;
    int EINTR = 4;
    int ENOEXEC = 8;
    int EACCES = 13;
    int ENOTDIR = 20;
    int F_SETFD = 2;
    int F_GETFL = 3;
    int FD_CLOEXEC = 1;
    int O_RDONLY = 0;
    int O_WRONLY = 1;
    int O_ACCMODE = 3;
    int POLLIN = 0x01;
    int POLLHUP = 0x10;
    int WNOHANG = 1;
    short POSIX_SPAWN_SETSIGMASK = 0x08;

    // These exist only on Linux.
    int PR_SET_CHILD_SUBREAPER = 36;
    int IN_ACCESS = 0x01;
    int IN_MODIFY = 0x02;

    /**
     * Throws a {@link LinkageError} where it cannot.
     *
     * @param temporary where JNA may unpack its own library
     */
    static Libc load(Path temporary) {
        if (!Platform.isLinux() && !Platform.isMac()) {
            throw new UnsatisfiedLinkError("this is neither Linux nor macOS");
        }
        System.getProperties().putIfAbsent("jna.tmpdir", temporary.toString());
        FunctionMapper snakeCase =
                (library, method) -> method.getName().replaceAll("[A-Z]", "_$0").toLowerCase(Locale.ROOT);
        return Native.load(Platform.C_LIBRARY_NAME, Libc.class, Map.of(OPTION_FUNCTION_MAPPER, snakeCase));
    }

    /** Whether this thread's last call failed only because a signal came. */
    static boolean wasInterrupted() {
        return Native.getLastError() == EINTR;
    }

    /** Why this thread's last call failed. */
    static IOException failure(Libc libc) {
        return new IOException(libc.strerror(Native.getLastError()));
    }

    int posixSpawn(int[] pid, Pointer path, Pointer actions, Pointer attributes, Pointer words, Pointer variables);

    int posixSpawnFileActionsInit(Pointer actions);

    int posixSpawnFileActionsAddopen(Pointer actions, int descriptor, Pointer path, int flags, int mode);

    int posixSpawnFileActionsAdddup2(Pointer actions, int from, int to);

    int posixSpawnFileActionsAddchdirNp(Pointer actions, Pointer path);

    int posixSpawnFileActionsDestroy(Pointer actions);

    int posixSpawnattrInit(Pointer attributes);

    int posixSpawnattrSetflags(Pointer attributes, short flags);

    int posixSpawnattrSetsigmask(Pointer attributes, byte[] signals);

    int posixSpawnattrDestroy(Pointer attributes);

    int waitpid(int pid, int @Nullable [] status, int options);

    int kill(int pid, int signal);

    int getpgid(int pid);

    int prctl(int option, Object... arguments);

    int pipe(int[] ends);

    int fcntl(int descriptor, int command, Object... arguments);

    int poll(Pointer requests, NativeLong count, int timeoutMillis);

    NativeLong read(int descriptor, byte[] buffer, NativeLong length);

    NativeLong write(int descriptor, byte[] buffer, NativeLong length);

    int close(int descriptor);

    int inotifyInit();

    int inotifyAddWatch(int inotify, String path, int events);

    String strerror(int error);
}
