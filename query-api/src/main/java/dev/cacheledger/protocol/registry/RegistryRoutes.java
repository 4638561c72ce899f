package dev.cacheledger.protocol.registry;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import dev.cacheledger.api.Json;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.wire.RegistryClient;
import dev.cacheledger.wire.Subject;
import io.vertx.core.Future;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.avro.Schema;

/** A registry whose schemas are fixed. Registering one that it has gives its id; any other is refused. */
public final class RegistryRoutes {
    private static final int MAX_BODY_BYTES = 1024 * 1024;

    private record Registered(String subject, int version, int id, String schema) {}

    private final Map<String, Subject<?>> subjects;

    /** @param subjects by their names, such as {@code cacheledger.events-value} */
    public RegistryRoutes(Map<String, Subject<?>> subjects) {
        this.subjects = new TreeMap<>(subjects);
    }

    public List<Route> routes() {
        Function<Call, Future<Reply>> notFound = call -> succeededFuture(error(404, 404, "HTTP 404 Not Found"));
        return Stream.of(
                        Route.get("/registry/subjects", call -> succeededFuture(ok(subjects.keySet()))),
                        Route.get("/registry/schemas/ids/{id}", call -> succeededFuture(byId(call.path("id")))),
                        Route.get(
                                "/registry/subjects/{subject}/versions",
                                call -> inSubject(call, RegistryRoutes::versions)),
                        Route.get(
                                "/registry/subjects/{subject}/versions/{version}",
                                call -> inSubject(call, all -> version(call, all))),
                        Route.post(
                                "/registry/subjects/{subject}/versions",
                                call -> inSubject(call, all -> find(call, all, true))),
                        Route.post(
                                "/registry/subjects/{subject}", call -> inSubject(call, all -> find(call, all, false))),
                        Route.get("/registry/{other...}", notFound),
                        Route.post("/registry/{other...}", notFound))
                .map(Route::asPublic)
                .toList();
    }

    private Reply byId(String id) {
        return subjects.keySet().stream()
                .flatMap(name -> registered(name).stream())
                .filter(registered -> String.valueOf(registered.id).equals(id))
                .findFirst()
                .map(registered -> ok(Map.of("schema", registered.schema)))
                .orElseGet(() -> error(404, 40403, "Schema not found"));
    }

    private Future<Reply> inSubject(Call call, Function<List<Registered>, Future<Reply>> answer) {
        String name = call.path("subject");
        return subjects.containsKey(name)
                ? answer.apply(registered(name))
                : succeededFuture(error(404, 40401, "Subject not found; this registry has only " + subjects.keySet()));
    }

    private static Future<Reply> versions(List<Registered> all) {
        return succeededFuture(ok(all.stream().map(Registered::version).toList()));
    }

    private static Future<Reply> version(Call call, List<Registered> all) {
        String asked = call.path("version");
        String wanted = asked.equals("latest") || asked.equals("-1") ? String.valueOf(all.size()) : asked;
        return succeededFuture(all.stream()
                .filter(registered -> String.valueOf(registered.version).equals(wanted))
                .findFirst()
                .map(RegistryRoutes::ok)
                .orElseGet(() -> error(404, 40402, "Version not found")));
    }

    private Future<Reply> find(Call call, List<Registered> all, boolean register) {
        Subject<?> subject = requireNonNull(subjects.get(call.path("subject")));
        return call.bytes(MAX_BODY_BYTES).map(body -> {
            Schema schema;
            try {
                schema = new Schema.Parser()
                        .parse(Json.MAPPER.readTree(body).path("schema").asText());
            } catch (IOException | RuntimeException e) {
                return error(422, 42201, "Invalid schema");
            }
            Optional<Subject.Version> known = subject.withFingerprint(Subject.fingerprintOf(schema));
            if (known.isPresent()) {
                return ok(all.get(subject.versions().indexOf(known.get())));
            }
            return register
                    ? error(409, 409, "This registry is read-only; produce with the subject's latest schema")
                    : error(404, 40403, "Schema not found");
        });
    }

    private List<Registered> registered(String name) {
        List<Registered> all = new ArrayList<>();
        for (Subject.Version version : requireNonNull(subjects.get(name)).versions()) {
            all.add(new Registered(
                    name, all.size() + 1, version.builtInId(), version.schema().toString()));
        }
        return all;
    }

    private static Reply ok(Object document) {
        return Reply.bytes(200, RegistryClient.MEDIA_TYPE, Json.write(document));
    }

    private static Reply error(int status, int code, String message) {
        return Reply.bytes(
                status, RegistryClient.MEDIA_TYPE, Json.write(Map.of("error_code", code, "message", message)));
    }
}
