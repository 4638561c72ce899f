package dev.cacheledger.access;

import dev.cacheledger.event.Author;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Words;
import org.jspecify.annotations.Nullable;

/**
 * Who sent a request, and what they may do.
 *
 * @param everyones what needs no token, and so is theirs as well
 */
public record Caller(Author author, Grants own, Grants everyones, Proof proof) {
    /** How the caller is known. */
    public enum Proof {
        /** The server has no tokens, and believes the name that it is given. */
        NOT_NEEDED,
        NONE,
        UNKNOWN_TOKEN,
        TOKEN_OR_CERTIFICATE
    }

    public static final String ANONYMOUS = "anonymous";

    public boolean identified() {
        return proof == Proof.TOKEN_OR_CERTIFICATE;
    }

    /** A wrong token is refused even where none is needed for reading, or its owner would never find out. */
    public void requireKnown() {
        if (proof == Proof.UNKNOWN_TOKEN) {
            throw new Denied(Denied.Kind.UNKNOWN_TOKEN, "the token is not known to this server");
        }
    }

    /** With a null namespace, in every one. */
    public boolean may(@Nullable Namespace namespace, Role role) {
        // A review is seen by every reader, so a scope may not make one.
        return !(role == Role.REVIEW && author.scope() != null)
                && (own.allow(namespace, role) || everyones.allow(namespace, role));
    }

    void require(@Nullable Namespace namespace, Role role) {
        requireKnown();
        if (!may(namespace, role)) {
            String what = "the " + Words.of(role) + " role in "
                    + (namespace == null ? "every namespace" : "the namespace " + namespace);
            throw denied(role == Role.REVIEW && author.scope() != null ? "a token without a scope" : what);
        }
    }

    /** For what would reach beyond any scope. */
    public void requireUnscoped() {
        if (author.scope() != null) {
            throw denied("a token without a scope");
        }
    }

    void requireAnyGrant() {
        requireKnown();
        if (!identified() && everyones.roles().isEmpty()) {
            throw denied("a role in some namespace");
        }
    }

    private Denied denied(String needed) {
        return new Denied(
                identified() ? Denied.Kind.FORBIDDEN : Denied.Kind.NO_TOKEN,
                "this needs " + needed + (identified() ? ", and " + author.actor() + " lacks that" : "; send a token"));
    }
}
