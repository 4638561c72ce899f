package dev.cacheledger.access;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Change;
import dev.cacheledger.event.Event;
import dev.cacheledger.model.Namespace;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Proof that a caller holds a role: making one throws {@link Denied} otherwise. An operation declares the role that it
 * needs as the type of its first parameter, so no adapter can call it unchecked.
 */
public abstract sealed class Permit {
    private final Caller caller;

    private Permit(Caller caller) {
        this.caller = caller;
    }

    public Caller caller() {
        return caller;
    }

    public Author author() {
        return caller.author();
    }

    /** For what concerns no one namespace: any token, or none if anonymous callers have some grant. */
    public static final class AnyGrant extends Permit {
        public AnyGrant(Caller caller) {
            super(caller);
            caller.requireAnyGrant();
        }
    }

    /** To read a namespace. */
    public static sealed class Read extends Permit {
        private final Namespace namespace;

        public Read(Caller caller, Namespace namespace) {
            this(caller, namespace, Role.READ);
        }

        private Read(Caller caller, Namespace namespace, Role role) {
            super(caller);
            this.namespace = namespace;
            require(role);
        }

        public Namespace namespace() {
            return namespace;
        }

        /** For a further role that only some requests need. */
        public final void require(Role role) {
            caller().require(namespace, role);
        }
    }

    /** To ask whether values are there, which saves the caller no time and sends it no bytes. */
    public static final class Probe extends Read {
        public Probe(Caller caller, Namespace namespace) {
            super(caller, namespace);
        }
    }

    /** To append one event to a namespace, under {@code eventId} if the caller chose one. */
    public static sealed class Write extends Read {
        private final @Nullable String eventId;

        public Write(Caller caller, Namespace namespace, @Nullable String eventId) {
            this(caller, namespace, eventId, Role.WRITE);
        }

        private Write(Caller caller, Namespace namespace, @Nullable String eventId, Role role) {
            super(caller, namespace, role);
            this.eventId = eventId;
        }

        /** The same, for an event with some more claimed labels. */
        public Write labelled(Map<String, String> labels) {
            return new Write(caller().labelled(labels), namespace(), eventId);
        }

        public Event event(Change change) {
            return eventId == null ? Event.of(author(), change) : new Event(eventId, author(), change, null);
        }
    }

    /** To approve or revoke. */
    public static final class Review extends Write {
        public Review(Caller caller, Namespace namespace, @Nullable String eventId) {
            super(caller, namespace, eventId, Role.REVIEW);
        }
    }

    /** To administer one namespace, or with null all of them. That reaches beyond any scope, so a scoped caller may not. */
    public static final class Admin extends Permit {
        private final @Nullable Namespace namespace;

        public Admin(Caller caller, @Nullable Namespace namespace) {
            super(caller);
            this.namespace = namespace;
            caller.require(namespace, Role.ADMIN);
            caller.requireUnscoped();
        }

        public @Nullable Namespace namespace() {
            return namespace;
        }

        public void requireEveryNamespace() {
            caller().require(null, Role.ADMIN);
        }
    }
}
