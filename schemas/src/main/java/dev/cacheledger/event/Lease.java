package dev.cacheledger.event;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import java.time.Duration;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Acquires, renews or releases the right to compute a key. Each set of attributes has its own lease.
 *
 * @param token the fencing token, to renew or release
 */
public record Lease(
        Key key,
        Map<String, String> attributes,
        Action action,
        Duration ttl,
        @Nullable Long token) implements Change {
    /** What to do with the lease. */
    public enum Action {
        ACQUIRE,
        /** Acquires even though a value is present, in order to replace it. */
        REFRESH,
        RENEW,
        RELEASE
    }

    public Lease {
        attributes = Text.checkAttributes(attributes);
        ttl = Times.checkTtl("ttl", ttl);
        if ((token != null) != (action == Action.RENEW || action == Action.RELEASE)) {
            throw new BadInput("lease", "is needed to renew or release, and only then");
        }
    }

    @Override
    public Namespace namespace() {
        return key.namespace();
    }

    @Override
    public KeyId id() {
        return key.id();
    }

    @Internal
    @Override
    public Kind kind() {
        return Kind.LEASE;
    }
}
