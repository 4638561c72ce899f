package dev.cacheledger.cli.common;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;

/**
 * The JDK's only way to catch a signal is {@code sun.misc.Signal}, which is reached by reflection because the compiler's
 * warning about it cannot be silenced.
 */
public final class SignalHandlers {
    private SignalHandlers() {}

    /** Runs {@code handler} on a signal such as {@code HUP}, if this JVM lets it be caught. Gives what undoes that. */
    public static Runnable install(String name, Runnable handler) {
        try {
            Class<?> signalType = Class.forName("sun.misc.Signal");
            Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
            MethodHandle run = MethodHandles.lookup()
                    .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
                    .bindTo(handler);
            Method handle = signalType.getMethod("handle", signalType, handlerType);
            Object signal = signalType.getConstructor(String.class).newInstance(name);
            Object displaced = handle.invoke(
                    null,
                    signal,
                    MethodHandleProxies.asInterfaceInstance(
                            handlerType, MethodHandles.dropArguments(run, 0, signalType)));
            return () -> {
                try {
                    handle.invoke(null, signal, displaced);
                } catch (ReflectiveOperationException e) {
                    throw new IllegalStateException("cannot let go of the signal " + name, e);
                }
            };
        } catch (ReflectiveOperationException e) {
            return () -> {};
        }
    }
}
