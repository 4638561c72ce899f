package dev.cacheledger.cli.run;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.cli.common.SignalHandlers;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** While it is open, the signals that would end this process go to the command instead. */
final class Signals implements AutoCloseable {
    private static final Map<String, Integer> PASSED_ON = Map.of("HUP", 1, "INT", 2, "TERM", 15);
    private static final Set<Signals> OPEN = new HashSet<>();
    private static final List<Runnable> UNDO = new ArrayList<>();

    private @Nullable IntConsumer recipient;
    private @Nullable String received;

    private Signals() {}

    /** Opened before the child starts, so that no signal falls in between. */
    static synchronized Signals catchAll() {
        if (OPEN.isEmpty()) {
            PASSED_ON.keySet().forEach(name -> UNDO.add(SignalHandlers.install(name, () -> receive(name))));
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
                UNDO.forEach(Runnable::run);
                UNDO.clear();
            }
        }
    }

    private static synchronized void receive(String name) {
        OPEN.forEach(signals -> signals.pass(name));
    }

    private synchronized void pass(String name) {
        received = name;
        if (recipient != null) {
            recipient.accept(requireNonNull(PASSED_ON.get(name)));
        }
    }
}
