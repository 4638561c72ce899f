package dev.cacheledger.protocol.v1;

import static dev.cacheledger.protocol.v1.NativeParameters.BASE;
import static dev.cacheledger.protocol.v1.NativeParameters.key;
import static dev.cacheledger.protocol.v1.NativeParameters.labels;
import static dev.cacheledger.protocol.v1.NativeParameters.limit;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Permit;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.model.Text;
import dev.cacheledger.operations.OutputQueries;
import dev.cacheledger.operations.RunQueries;
import io.vertx.core.Future;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The runs of a namespace, and the files that an entry stands for. */
public final class RunRoutes {
    private static final long DEFAULT_DEPTH = 2;

    private interface OfRun {
        Future<?> answer(Permit.Read permit, String run, QueryParameters query);
    }

    private interface Lines {
        Future<?> page(Permit.Read permit, String run, @Nullable String next, int limit);
    }

    private RunRoutes() {}

    public static List<Route> of(RunQueries runs, OutputQueries outputs) {
        return List.of(
                NativeRoutes.read(
                        "/runs",
                        (permit, query) ->
                                runs.list(permit, labels(query), query.text("next"), query.last(limit(query)))),
                route("", (permit, run, query) -> runs.describe(permit, query.last(run))),
                route(
                        "/graph",
                        (permit, run, query) -> runs.graph(
                                permit, run, query.last(requireNonNullElse(query.number("depth"), DEFAULT_DEPTH)))),
                lines("/hits", runs::hits),
                lines("/misses", runs::misses),
                lines("/writes", runs::writes),
                lines("/targets", runs::targets),
                NativeRoutes.read(
                        "/outputs",
                        (permit, query) -> outputs.outputs(permit, query.last(key(permit.namespace(), query)))));
    }

    private static Route lines(String path, Lines lines) {
        return route(
                path, (permit, run, query) -> lines.page(permit, run, query.text("next"), query.last(limit(query))));
    }

    private static Route route(String path, OfRun operation) {
        return Route.get(
                BASE + "/runs/{run}" + path,
                call -> operation
                        .answer(call.reader(), Text.checkIdentifier("run", call.path("run")), call.query())
                        .map(Reply::json));
    }
}
