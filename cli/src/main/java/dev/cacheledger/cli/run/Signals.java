package dev.cacheledger.cli.run;

import static java.util.Objects.requireNonNull;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.lang.reflect.Method;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * While it is open, the signals that would end this process go to the command instead. The JDK's only way to catch one is
 * {@code sun.misc.Signal}, which is reached by reflection because the compiler's warning about it cannot be silenced.
 */
final class Signals implements AutoCloseable {
    private static final Map<String, Integer> PASSED_ON = Map.of("HUP", 1, "INT", 2, "TERM", 15);
    private static final Set<Signals> OPEN = new HashSet<>();
    private static final Map<String, Object> DISPLACED = new HashMap<>();

    private @Nullable IntConsumer recipient;
    private @Nullable String received;

    private Signals() {}

    /** Opened before the child starts, so that no signal falls in between. */
    static synchronized Signals catchAll() {
        if (OPEN.isEmpty()) {
            PASSED_ON.keySet().forEach(name -> handle(name, null).ifPresent(before -> DISPLACED.put(name, before)));
        }
        Signals signals = new Signals();
        OPEN.add(signals);
        return signals;
    }

    /** @param numbers gets each signal's number */
    synchronized void passTo(IntConsumer numbers) {
        recipient = numbers;
        if (received != null) {
            pass(received);
        }
    }

    synchronized boolean anyReceived() {
        return received != null;
    }

    @Override
    public void close() {
        synchronized (Signals.class) {
            if (OPEN.remove(this) && OPEN.isEmpty()) {
                DISPLACED.forEach(Signals::handle);
                DISPLACED.clear();
            }
        }
    }

    static synchronized void receive(String name) {
        OPEN.forEach(signals -> signals.pass(name));
    }

    private synchronized void pass(String name) {
        received = name;
        if (recipient != null) {
            recipient.accept(requireNonNull(PASSED_ON.get(name)));
        }
    }

    /** Installs a handler, or for null ours. Returns the one before, unless this JVM does not let the signal be caught. */
    private static Optional<Object> handle(String name, @Nullable Object handler) {
        try {
            Class<?> signal = Class.forName("sun.misc.Signal");
            Class<?> handlerType = Class.forName("sun.misc.SignalHandler");
            MethodHandle receive = MethodHandles.lookup()
                    .findStatic(Signals.class, "receive", MethodType.methodType(void.class, String.class))
                    .bindTo(name);
            Object next = handler != null
                    ? handler
                    : MethodHandleProxies.asInterfaceInstance(
                            handlerType, MethodHandles.dropArguments(receive, 0, signal));
            Method install = signal.getMethod("handle", signal, handlerType);
            return Optional.ofNullable(
                    install.invoke(null, signal.getConstructor(String.class).newInstance(name), next));
        } catch (ReflectiveOperationException e) {
            return Optional.empty();
        }
    }
}
