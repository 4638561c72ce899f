package dev.cacheledger.access;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Words;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** What every route demands. A server refuses to start with a route that is not listed here. */
public final class Permissions {
    /** A role in the route's namespace, or one of the two demands that need no namespace. */
    public enum Need {
        /** Nothing of any namespace is at stake, or the route checks a secret of its own. */
        NOTHING(null),
        /** Any token, or none if anonymous callers have some grant. */
        ANY_GRANT(null),
        READ(Role.READ),
        WRITE(Role.WRITE),
        REVIEW(Role.REVIEW),
        /** On a route without a namespace, in every one. */
        ADMIN(Role.ADMIN);

        private final @Nullable Role role;

        Need(@Nullable Role role) {
            this.role = role;
        }

        public void check(Caller caller, @Nullable Namespace namespace) {
            if (role != null) {
                caller.require(namespace, role);
            } else if (this == ANY_GRANT
                    && !caller.identified()
                    && caller.everyones().roles().isEmpty()) {
                throw caller.denied("a role in some namespace");
            }
        }
    }

    private static final Map<String, Need> TABLE = parse("""
            nothing    GET     /
            nothing    GET     /console/{file}
            nothing    GET     /healthz
            nothing    GET     /readyz
            nothing    GET     /openapi.yaml
            any-grant  GET     /metrics

            read       GET     /v1/ns/{namespace}/value
            write      PUT     /v1/ns/{namespace}/value
            read       GET     /v1/ns/{namespace}/entry
            read       GET     /v1/ns/{namespace}/entries
            read       POST    /v1/ns/{namespace}/lookups
            read       GET     /v1/ns/{namespace}/history
            read       GET     /v1/ns/{namespace}/needs
            read       GET     /v1/ns/{namespace}/events
            read       GET     /v1/ns/{namespace}/readers
            read       GET     /v1/ns/{namespace}/stats
            write      POST    /v1/ns/{namespace}/redirects
            write      POST    /v1/ns/{namespace}/leases
            write      POST    /v1/ns/{namespace}/signatures
            review     POST    /v1/ns/{namespace}/reviews
            # A purge, or a selector without an id, needs admin. That is checked once the body is read.
            write      POST    /v1/ns/{namespace}/invalidations
            admin      GET     /v1/ns/{namespace}/export

            any-grant  GET     /v1/namespaces
            admin      POST    /v1/admin/verify
            admin      GET     /v1/admin/export
            admin      POST    /v1/admin/import/events
            admin      PUT     /v1/admin/import/blobs/{path...}

            read       GET     /bazel/{namespace}/status
            read       GET     /bazel/{namespace}/{path...}
            write      PUT     /bazel/{namespace}/{path...}
            read       GET     /ccache/{namespace}/{key...}
            write      PUT     /ccache/{namespace}/{key...}
            write      DELETE  /ccache/{namespace}/{key...}
            read       GET     /gradle/{namespace}/{key}
            write      PUT     /gradle/{namespace}/{key}
            read       GET     /maven/{namespace}/{format}/{group}/{artifact}/{hash}/{file...}
            write      PUT     /maven/{namespace}/{format}/{group}/{artifact}/{hash}/{file...}
            read       GET     /nx/{namespace}/v1/cache/{key}
            write      PUT     /nx/{namespace}/v1/cache/{key}
            nothing    OPTIONS /turbo/{namespace}/v8/artifacts
            nothing    OPTIONS /turbo/{namespace}/v8/artifacts/{key}
            read       POST    /turbo/{namespace}/v8/artifacts
            read       GET     /turbo/{namespace}/v8/artifacts/status
            read       POST    /turbo/{namespace}/v8/artifacts/events
            read       GET     /turbo/{namespace}/v8/artifacts/{key}
            write      PUT     /turbo/{namespace}/v8/artifacts/{key}
            read       GET     /shacache/{namespace}/{key}
            write      POST    /shacache/{namespace}
            read       GET     /shadir/{namespace}/{key...}
            write      PUT     /shadir/{namespace}/{key...}
            write      POST    /shadir/{namespace}/{key...}

            read       GET     /triggers/{namespace}
            # Each delivery is checked against its repository's webhook secret.
            nothing    POST    /hooks/{namespace}/github
            nothing    POST    /hooks/{namespace}/gitlab

            # Each query is checked against the secret that the nodes share.
            nothing    POST    /internal/v1/query

            # The schemas are public, and cannot be changed through these.
            nothing    GET     /registry/subjects
            nothing    GET     /registry/schemas/ids/{id}
            nothing    GET     /registry/subjects/{subject}/versions
            nothing    GET     /registry/subjects/{subject}/versions/{version}
            nothing    POST    /registry/subjects/{subject}/versions
            nothing    POST    /registry/subjects/{subject}
            nothing    GET     /registry/{other...}
            nothing    POST    /registry/{other...}
            """);

    private Permissions() {}

    public static Need of(String method, String pattern) {
        return requireNonNull(
                TABLE.get(method + " " + pattern), () -> "Permissions does not list " + method + " " + pattern);
    }

    private static Map<String, Need> parse(String table) {
        return table.lines()
                .filter(line -> !line.isBlank() && !line.startsWith("#"))
                .map(line -> line.split(" +", -1))
                .collect(Collectors.toUnmodifiableMap(
                        row -> row[1] + " " + row[2], row -> Words.parse("need", row[0], Need.class)));
    }
}
