package dev.cacheledger.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Author;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import javax.security.auth.x500.X500Principal;
import org.jspecify.annotations.Nullable;

/** Everyone who may call, at one moment. */
public final class CallerDirectory {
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

    /** For a certificate that TLS has verified. */
    public Optional<Identity> withSubject(X500Principal subject) {
        return Optional.ofNullable(bySubject.get(subject.getName(X500Principal.CANONICAL)));
    }

    public Caller caller(Identity identity, @Nullable String run) {
        return new Caller(new Author(identity.name(), run, identity.scope()), identity.grants(), anonymous, true);
    }

    /** {@code claimedName} counts only while the directory is open. */
    public Caller stranger(@Nullable String claimedName, @Nullable String run) {
        String actor = isOpen() && claimedName != null ? claimedName : Caller.ANONYMOUS;
        return new Caller(new Author(actor, run, null), Grants.NONE, anonymous, false);
    }

    private static short bucket(byte[] hash) {
        return ByteBuffer.wrap(hash).getShort();
    }
}
