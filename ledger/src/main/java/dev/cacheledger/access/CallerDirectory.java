package dev.cacheledger.access;

import static io.vertx.core.Future.succeededFuture;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Author;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import io.vertx.core.Future;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/** Authenticates against the tokens and certificates of one version of the configuration. */
public final class CallerDirectory implements Authenticator {
    /** No tokens: everyone may do everything, under any name. */
    public static final CallerDirectory OPEN = new CallerDirectory(List.of(), Grants.ALL);

    private record Token(Bytes hash, Identity identity) {}

    private final Map<Short, List<Token>> byHashStart = new HashMap<>();
    private final Map<String, Identity> bySubject = new HashMap<>();
    private final Grants anonymous;

    public CallerDirectory(List<Identity> identities, Grants anonymous) {
        this.anonymous = anonymous;
        for (Identity identity : identities) {
            if (identity.tokenHash() != null) {
                byte[] hash = identity.tokenHash().bytes();
                byHashStart
                        .computeIfAbsent(bucket(hash), unused -> new ArrayList<>())
                        .add(new Token(Bytes.of(hash), identity));
            } else {
                bySubject.put(requireNonNull(identity.subject()), identity);
            }
        }
    }

    public boolean isOpen() {
        return equals(OPEN);
    }

    @Override
    public Future<Caller> authenticate(Credentials credentials) {
        String run = credentials.run();
        if (isOpen()) {
            return succeededFuture(stranger(
                    requireNonNullElse(credentials.claimedName(), Caller.ANONYMOUS), run, Caller.Proof.NOT_NEEDED));
        }
        String token = credentials.token();
        Identity known = token != null ? withToken(token).orElse(null) : withSubject(credentials.certificateSubject());
        return succeededFuture(
                known == null
                        ? stranger(
                                Caller.ANONYMOUS, run, token == null ? Caller.Proof.NONE : Caller.Proof.UNKNOWN_TOKEN)
                        : new Caller(
                                new Author(known.name(), run, known.scope()),
                                known.grants(),
                                anonymous,
                                Caller.Proof.TOKEN_OR_CERTIFICATE));
    }

    /** Timing can tell at most whether some token's hash starts like the guess's, which says nothing of the token. */
    public Optional<Identity> withToken(String token) {
        byte[] hash = Digest.Algorithm.SHA256.start().digest(token.getBytes(UTF_8));
        Identity found = null;
        for (Token known : byHashStart.getOrDefault(bucket(hash), List.of())) {
            if (MessageDigest.isEqual(hash, known.hash.toArray())) {
                found = known.identity;
            }
        }
        return Optional.ofNullable(found);
    }

    private @Nullable Identity withSubject(@Nullable X500Principal subject) {
        return subject == null ? null : bySubject.get(subject.getName(X500Principal.CANONICAL));
    }

    private Caller stranger(String name, @Nullable String run, Caller.Proof proof) {
        return new Caller(new Author(name, run, null), Grants.NONE, anonymous, proof);
    }

    private static short bucket(byte[] hash) {
        return ByteBuffer.wrap(hash).getShort();
    }
}
