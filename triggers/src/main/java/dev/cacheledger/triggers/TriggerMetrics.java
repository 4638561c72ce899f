package dev.cacheledger.triggers;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.model.Words;
import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import java.util.EnumMap;
import java.util.Map;

/** What the trigger cache asked of its sources, and what it spared them. */
public final class TriggerMetrics {
    private final Map<RepoConfig.Kind, Counter> calls = new EnumMap<>(RepoConfig.Kind.class);
    private final Map<Decision.Reason, Counter> decisions = new EnumMap<>(Decision.Reason.class);
    private final Counter saved;

    public TriggerMetrics(MeterRegistry meters) {
        for (RepoConfig.Kind kind : RepoConfig.Kind.values()) {
            calls.put(
                    kind,
                    Counter.builder("cacheledger.trigger.source.calls")
                            .description("Requests to a provider, and files read from a mirror")
                            .tag("source", Words.of(kind))
                            .register(meters));
        }
        for (Decision.Reason reason : Decision.Reason.values()) {
            decisions.put(
                    reason,
                    Counter.builder("cacheledger.trigger.decisions")
                            .description("What pushes meant for watched paths")
                            .tag("reason", Words.of(reason))
                            .register(meters));
        }
        saved = Counter.builder("cacheledger.trigger.calls.saved")
                .description("Trigger lookups that were answered without a fetch of their own")
                .register(meters);
    }

    void called(RepoConfig.Kind source) {
        requireNonNull(calls.get(source)).increment();
    }

    void decided(Decision decision) {
        requireNonNull(decisions.get(decision.reason())).increment();
    }

    void saved() {
        saved.increment();
    }
}
