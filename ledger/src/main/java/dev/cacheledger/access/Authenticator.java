package dev.cacheledger.access;

import io.vertx.core.Future;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/** Finds out who sent a request. It is called on an event loop, and must not block. */
public interface Authenticator {
    /** What a request offers, on any transport. Each is read only if it is needed, and is null if it is absent. */
    interface Credentials {
        @Nullable
        String token();

        /** The subject of a client certificate that TLS has verified. */
        @Nullable
        X500Principal certificateSubject();

        /** The name that the caller gives, which only an open server believes. Under a token it is the label {@code runner}. */
        @Nullable
        String claimedName();

        @Nullable
        String run();
    }

    /** A token that is not known is no failure here, since some routes need none. See {@link Caller#requireKnown}. */
    Future<Caller> authenticate(Credentials credentials);
}
