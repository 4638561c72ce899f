package dev.cacheledger.access;

import dev.cacheledger.event.Author;
import io.vertx.core.Future;

/** Finds out which CI job an ID token comes from. */
public interface IdentityProviders {
    /** A job that a rule has admitted. {@code source} is that rule's fingerprint, as in {@link Caller.Origin}. */
    record Job(Author author, String source) {}

    /** Fails with {@link Denied}, or in another way while the token cannot be checked. */
    Future<Job> verify(String idToken);
}
