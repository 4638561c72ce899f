package dev.cacheledger.access;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.Digest;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Someone whom the configuration names, known by a token or by a client certificate.
 *
 * @param tokenHash the SHA-256 of the token, which is all that the server ever has of it
 * @param subject the certificate's subject, in canonical form
 */
public record Identity(
        String name,
        @Nullable Digest tokenHash,
        @Nullable String subject,
        Grants grants,
        @Nullable String scope) {
    /** Changes with the name, the credential and the scope, and reveals none of them. */
    String fingerprint() {
        return Session.fingerprint(List.of(
                "token", name, String.valueOf(tokenHash), String.valueOf(subject), requireNonNullElse(scope, "")));
    }
}
