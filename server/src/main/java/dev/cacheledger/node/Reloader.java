package dev.cacheledger.node;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.config.TlsFiles;
import dev.cacheledger.http.Tls;
import dev.cacheledger.model.BadInput;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a node in step with its files, and tells the operator where it is not: in the log, the metrics and the console. */
final class Reloader {
    private static final Logger LOG = LoggerFactory.getLogger(Reloader.class);
    private static final Duration REMIND_EVERY = Duration.ofMinutes(5);

    private final NodeSettings settings;
    private final List<Consumer<Tls>> renewals = new CopyOnWriteArrayList<>();
    private volatile List<String> failures = List.of();
    private volatile List<String> awaitingRestart = List.of();
    private long lastWarned;

    Reloader(NodeSettings settings, Metrics metrics) {
        this.settings = settings;
        metrics.gauge(
                "config.ok",
                "Whether the configuration and the certificates could be used at the last try",
                () -> failures.isEmpty() ? 1 : 0);
        metrics.gauge(
                "config.awaiting.restart",
                "Settings that have changed, and need a restart",
                () -> awaitingRestart.size());
        Tls first = settings.listening().tls();
        if (first != null) {
            AtomicReference<Tls> current = new AtomicReference<>(first);
            onRenewal(current::set);
            metrics.gauge(
                    "tls.expiry.seconds",
                    "The Unix time at which the certificate expires",
                    () -> requireNonNull(current.get()).expiry().getEpochSecond());
        }
    }

    void onRenewal(Consumer<Tls> user) {
        renewals.add(user);
    }

    /** What an operator should mend, a sentence for each. */
    List<String> warnings() {
        List<String> keys = awaitingRestart;
        return Stream.concat(
                        failures.stream(),
                        keys.isEmpty()
                                ? Stream.empty()
                                : Stream.of("Restart the server for the change to " + String.join(", ", keys)
                                        + " to take effect"))
                .toList();
    }

    /** Gives whether the files could be used. {@code asked} says that somebody waits to hear how it went. */
    synchronized boolean reload(boolean asked) {
        List<String> before = warnings();
        boolean failed = !failures.isEmpty();
        TlsFiles certificates = settings.certificates();
        failures = Stream.concat(
                        attempt(
                                "The configuration cannot be used, so the earlier one stays in force, with all of its tokens",
                                () -> settings.live().reload(asked)),
                        attempt(
                                "The new certificate cannot be used, so the earlier one stays in force",
                                () -> Optional.ofNullable(certificates)
                                        .flatMap(TlsFiles::readIfChanged)
                                        .ifPresent(this::renew)))
                .toList();
        awaitingRestart = settings.live().awaitingRestart();
        List<String> now = warnings();
        if (asked || !now.equals(before) || System.nanoTime() - lastWarned > REMIND_EVERY.toNanos()) {
            lastWarned = System.nanoTime();
            now.forEach(warning -> LOG.warn("{}", warning));
        }
        if (failed && failures.isEmpty()) {
            LOG.warn("The configuration and the certificates can be used again");
        }
        return failures.isEmpty();
    }

    private void renew(Tls tls) {
        renewals.forEach(user -> user.accept(tls));
        LOG.info("Reloaded the certificate, which expires at {}", tls.expiry());
    }

    private static Stream<String> attempt(String otherwise, Runnable reload) {
        try {
            reload.run();
            return Stream.empty();
        } catch (BadInput e) {
            return Stream.of(otherwise + ": " + e.getMessage());
        }
    }
}
