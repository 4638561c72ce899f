package dev.cacheledger.access;

import dev.cacheledger.event.Author;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Words;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Who sent a request, and what they may do.
 *
 * @param everyones what needs no token, and so is theirs as well
 * @param origin null unless the caller may start a session
 */
public record Caller(
        Author author,
        Grants own,
        Grants everyones,
        Proof proof,
        @Nullable Origin origin) {
    /** How the caller is known. */
    public enum Proof {
        /** The server has no tokens, and believes the name that it is given. */
        NOT_NEEDED,
        NONE,
        UNKNOWN_TOKEN,
        /** A session that has expired, or whose token or rule has been removed. */
        ENDED_SESSION,
        TOKEN_OR_CERTIFICATE
    }

    /**
     * What a session of this caller's would depend on.
     *
     * @param source the fingerprint of a token, a certificate or a rule, or {@link CallerDirectory#OPEN_SOURCE}
     * @param session the one that the caller has already, if any
     */
    public record Origin(String source, @Nullable Session session) {}

    public static final String ANONYMOUS = "anonymous";

    /** The same, in a run that it claims, unless it has one already. */
    public Caller orInRun(String run) {
        return author.run() != null
                ? this
                : new Caller(
                        new Author(author.actor(), run, author.scope(), author.labels()),
                        own,
                        everyones,
                        proof,
                        origin);
    }

    /** The same, with some more labels that it claims. */
    public Caller labelled(Map<String, String> claimed) {
        return new Caller(author.withLabels(author.labels().claiming(claimed)), own, everyones, proof, origin);
    }

    /** For a protocol whose paths name none: that of its session, or else the default one. */
    public Namespace namespace() {
        return origin == null || origin.session == null ? Namespace.DEFAULT : origin.session.namespace();
    }

    public boolean identified() {
        return proof == Proof.TOKEN_OR_CERTIFICATE;
    }

    /** A wrong token is refused even where none is needed for reading, or its owner would never find out. */
    public void requireKnown() {
        if (proof == Proof.UNKNOWN_TOKEN) {
            throw new Denied(Denied.Kind.UNKNOWN_TOKEN, "the token is not known to this server");
        } else if (proof == Proof.ENDED_SESSION) {
            // To a build tool this is no mistyped token, so it must not stop the build.
            throw new Denied(
                    Denied.Kind.NO_TOKEN, "the session has expired, or its token, rule or key has been removed");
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
