package dev.cacheledger.client;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import java.time.Duration;
import java.util.Map;

/**
 * How to ask for a lease. Start from {@link #DEFAULT}.
 */
public final class LeaseOptions {
    /** No attributes, a life of 10 seconds between renewals, and no waiting. */
    public static final LeaseOptions DEFAULT = new LeaseOptions(Map.of(), Duration.ofSeconds(10), Duration.ZERO, false);

    final Map<String, String> attributes;
    final Duration ttl;
    final Duration timeout;
    final boolean refresh;

    private LeaseOptions(Map<String, String> attributes, Duration ttl, Duration timeout, boolean refresh) {
        this.attributes = attributes;
        this.ttl = ttl;
        this.timeout = timeout;
        this.refresh = refresh;
    }

    /** Those of the value to come. Each set of attributes has its own lease. */
    public LeaseOptions withAttributes(Map<String, String> attributes) {
        return new LeaseOptions(Text.checkAttributes(attributes), ttl, timeout, refresh);
    }

    /** How long others are kept waiting if this process dies. */
    public LeaseOptions withTtl(Duration ttl) {
        return new LeaseOptions(attributes, Times.checkTtl("ttl", ttl), timeout, refresh);
    }

    /** How long to wait while another holds the lease. */
    public LeaseOptions withWait(Duration wait) {
        if (wait.isNegative()) {
            throw new BadInput("wait", "must not be negative");
        }
        return new LeaseOptions(attributes, ttl, wait, refresh);
    }

    /** Asks for the lease even though a value is present, in order to replace it. */
    public LeaseOptions withRefresh(boolean refresh) {
        return new LeaseOptions(attributes, ttl, timeout, refresh);
    }
}
