package dev.cacheledger.config;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Caller;
import dev.cacheledger.access.Grants;
import dev.cacheledger.access.Identity;
import dev.cacheledger.event.Author;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import java.util.Locale;
import java.util.Map;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/** One caller in the configuration file: a name, the hash of its token or its certificate's subject, and its roles. */
public record TokenConfig(
        @Nullable String name,
        @Nullable String sha256,
        @Nullable String subject,
        @Nullable Map<String, String> grants,
        @Nullable String scope) {
    public TokenConfig {
        // Checked now, while the parser can still say which token is at fault.
        identity(name, sha256, subject, grants, scope);
    }

    Identity identity() {
        return identity(name, sha256, subject, grants, scope);
    }

    private static Identity identity(
            @Nullable String name,
            @Nullable String sha256,
            @Nullable String subject,
            @Nullable Map<String, String> grants,
            @Nullable String scope) {
        Author author = new Author(checkName(name), null, scope);
        if ((sha256 == null) == (subject == null)) {
            throw new BadInput("sha256", "give either this, or a client certificate's subject");
        } else if (sha256 != null && !sha256.matches("[0-9a-fA-F]{64}")) {
            // The text is not quoted, since the likely mistake is to paste the token itself.
            throw new BadInput(
                    "sha256", "must be the token's SHA-256, as 64 hex digits; `cacheledger token` prints it");
        }
        return new Identity(
                author.actor(),
                sha256 == null ? null : new Digest(Digest.Algorithm.SHA256, sha256.toLowerCase(Locale.ROOT)),
                subject == null ? null : canonical(subject),
                Grants.parse("grants", grants),
                scope);
    }

    /** An actor's name. */
    static String checkName(@Nullable String name) {
        String actor = Text.checkIdentifier("name", requireNonNullElse(name, ""));
        if (actor.equals(Caller.ANONYMOUS) || actor.equals(Author.LEDGER.actor())) {
            throw new BadInput("name", Text.quote(actor) + " is reserved");
        }
        return actor;
    }

    private static String canonical(String subject) {
        try {
            return new X500Principal(subject).getName(X500Principal.CANONICAL);
        } catch (IllegalArgumentException e) {
            throw new BadInput("subject", Text.quote(subject) + " is not a distinguished name, like CN=runner,O=Acme");
        }
    }
}
