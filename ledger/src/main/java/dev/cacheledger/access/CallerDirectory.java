package dev.cacheledger.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.SessionView;
import dev.cacheledger.event.Author;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.LabelNames;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/** Authenticates against the tokens, certificates and OIDC rules of one version of the configuration. */
public final class CallerDirectory {
    /** No tokens: everyone may do everything, under any name. */
    public static final CallerDirectory OPEN = new CallerDirectory(List.of(), Grants.ALL, Map.of());

    /** The source of the sessions of an open server. */
    static final String OPEN_SOURCE = "open";

    private record Known(Identity identity, Caller.Origin origin) {}

    private record Token(Bytes hash, Known known) {}

    private final Map<Short, List<Token>> byHashStart = new HashMap<>();
    private final Map<String, Known> bySubject = new HashMap<>();
    private final Map<String, Grants> bySource = new HashMap<>();
    private final Grants anonymous;

    /** {@code rules} has the grants of each OIDC rule, by its fingerprint. */
    public CallerDirectory(List<Identity> identities, Grants anonymous, Map<String, Grants> rules) {
        this.anonymous = anonymous;
        bySource.putAll(rules);
        for (Identity identity : identities) {
            Known known = new Known(identity, new Caller.Origin(identity.fingerprint(), null));
            bySource.put(known.origin.source(), identity.grants());
            if (identity.tokenHash() != null) {
                byte[] hash = identity.tokenHash().bytes();
                byHashStart
                        .computeIfAbsent(bucket(hash), unused -> new ArrayList<>())
                        .add(new Token(Bytes.of(hash), known));
            } else {
                bySubject.put(requireNonNull(identity.subject()), known);
            }
        }
    }

    public boolean isOpen() {
        return equals(OPEN);
    }

    /** {@code session} is the one that the credentials' token stands for, if it is a session's. */
    public Caller authenticate(Authenticator.Credentials credentials, @Nullable Session session) {
        boolean live = session != null && Instant.now().isBefore(session.expiresAt());
        if (isOpen()) {
            Author author = live && session != null
                    ? session.author()
                    : new Author(
                            requireNonNullElse(credentials.claimedName(), Caller.ANONYMOUS), credentials.run(), null);
            return new Caller(
                    author,
                    Grants.NONE,
                    anonymous,
                    Caller.Proof.NOT_NEEDED,
                    new Caller.Origin(OPEN_SOURCE, live ? session : null));
        } else if (session != null) {
            return live
                    ? admit(session.author(), new Caller.Origin(session.source(), session), credentials)
                    : stranger(credentials, Caller.Proof.ENDED_SESSION);
        }
        String token = credentials.token();
        Known known = token != null ? withToken(token) : withSubject(credentials.certificateSubject());
        return known == null
                ? stranger(credentials, token == null ? Caller.Proof.NONE : unknown(token))
                : admit(
                        new Author(known.identity.name(), credentials.run(), known.identity.scope()),
                        known.origin,
                        credentials);
    }

    /** Nobody types a session, so one that cannot be verified is from before the key changed. */
    private static Caller.Proof unknown(String token) {
        return token.startsWith(SessionView.PREFIX) ? Caller.Proof.ENDED_SESSION : Caller.Proof.UNKNOWN_TOKEN;
    }

    /** A caller who has the grants of its source, unless that has been removed. */
    Caller admit(Author author, Caller.Origin origin, Authenticator.Credentials credentials) {
        Grants grants = bySource.get(origin.source());
        return grants == null
                ? stranger(credentials, Caller.Proof.ENDED_SESSION)
                : new Caller(
                        withRunner(author, credentials), grants, anonymous, Caller.Proof.TOKEN_OR_CERTIFICATE, origin);
    }

    /** A caller who was authenticated earlier, with the grants that it has now. It cannot start a session. */
    Caller resume(Author author, @Nullable String source) {
        Grants grants = source == null ? null : bySource.get(source);
        Caller.Proof proof = isOpen()
                ? Caller.Proof.NOT_NEEDED
                : source == null
                        ? Caller.Proof.NONE
                        : grants == null ? Caller.Proof.ENDED_SESSION : Caller.Proof.TOKEN_OR_CERTIFICATE;
        return new Caller(author, requireNonNullElse(grants, Grants.NONE), anonymous, proof, null);
    }

    private Author withRunner(Author author, Authenticator.Credentials credentials) {
        try {
            String runner = author.labels().values().containsKey(LabelNames.RUNNER) ? null : credentials.claimedName();
            return runner == null || isSecret(runner, credentials.token())
                    ? author
                    : author.withLabels(author.labels().orElse(Map.of(LabelNames.RUNNER, runner)));
        } catch (BadInput unfit) {
            // The name is a courtesy, and no reason to refuse a build.
            return author;
        }
    }

    /** Some clients are set up with their token as the user name too, and every reader would see it. */
    private boolean isSecret(String name, @Nullable String token) {
        return name.equals(token) || name.startsWith(SessionView.PREFIX) || withToken(name) != null;
    }

    /** Timing can tell at most whether some token's hash starts like the guess's, which says nothing of the token. */
    private @Nullable Known withToken(String token) {
        byte[] hash = Digest.Algorithm.SHA256.start().digest(token.getBytes(UTF_8));
        Known found = null;
        for (Token one : byHashStart.getOrDefault(bucket(hash), List.of())) {
            if (MessageDigest.isEqual(hash, one.hash.toArray())) {
                found = one.known;
            }
        }
        return found;
    }

    private @Nullable Known withSubject(@Nullable X500Principal subject) {
        return subject == null ? null : bySubject.get(subject.getName(X500Principal.CANONICAL));
    }

    private Caller stranger(Authenticator.Credentials credentials, Caller.Proof proof) {
        return new Caller(new Author(Caller.ANONYMOUS, credentials.run(), null), Grants.NONE, anonymous, proof, null);
    }

    private static short bucket(byte[] hash) {
        return ByteBuffer.wrap(hash).getShort();
    }
}
