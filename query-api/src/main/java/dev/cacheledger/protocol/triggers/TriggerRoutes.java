package dev.cacheledger.protocol.triggers;

import static io.vertx.core.Future.failedFuture;
import static io.vertx.core.Future.succeededFuture;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cacheledger.access.Permit;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.HttpRefusal;
import dev.cacheledger.http.Problems;
import dev.cacheledger.http.QueryParameters;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Repo;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Words;
import dev.cacheledger.triggers.Delivery;
import dev.cacheledger.triggers.FileAt;
import dev.cacheledger.triggers.Hooks;
import dev.cacheledger.triggers.Provider;
import dev.cacheledger.triggers.Section;
import dev.cacheledger.triggers.TriggerCache;
import dev.cacheledger.triggers.TriggerFailure;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Maps requests to the trigger cache, and its failures to statuses. */
public final class TriggerRoutes {
    record Triggers(String repo, String commit, String path, boolean found, ObjectNode triggers) {}

    private final TriggerCache cache;
    private final Hooks hooks;
    private final Payloads payloads = new Payloads();

    public TriggerRoutes(TriggerCache cache, Hooks hooks) {
        this.cache = cache;
        this.hooks = hooks;
    }

    public List<Route> routes() {
        return List.of(
                Route.get("/triggers/{namespace}", explained(this::lookUp)),
                Route.post("/hooks/{namespace}/github", explained(call -> hook(call, Provider.GITHUB)))
                        .asPublic(),
                Route.post("/hooks/{namespace}/gitlab", explained(call -> hook(call, Provider.GITLAB)))
                        .asPublic());
    }

    private Future<Reply> lookUp(Call call) {
        Permit.Read permit = call.reader();
        QueryParameters query = call.query();
        FileAt file = new FileAt(
                call.namespace(),
                Repo.parse("repo", query.required("repo")),
                query.required("commit"),
                query.required("path"));
        query.done();
        return cache.lookUp(permit, file.repo(), file.commit(), file.path())
                .map(found -> reply(file, found.section())
                        .header("X-Ledger-Cache", Words.of(found.origin()))
                        .header("X-Ledger-Commit", found.commit()));
    }

    private static Reply reply(FileAt file, Section section) {
        return section.problem() != null
                ? Problems.of(new HttpRefusal(422, Text.quote(file.path()) + " " + section.problem(), Map.of()))
                : Reply.json(new Triggers(
                        file.repo().name(), file.commit(), file.path(), section.found(), section.triggers()));
    }

    private Future<Reply> hook(Call call, Provider provider) {
        String proof = call.header(provider.proofHeader());
        String event = call.header(provider.eventHeader());
        if (proof == null || !hooks.expectedIn(call.namespace())) {
            throw Hooks.unverified(provider);
        } else if (event == null) {
            throw new BadInput(provider.eventHeader(), "is missing");
        }
        Namespace namespace = call.namespace();
        return payloads.receive(call, body -> hooks.receive(namespace, new Delivery(provider, event, proof, body)))
                .map(decided -> Reply.json(decided));
    }

    private static Function<Call, Future<Reply>> explained(Function<Call, Future<Reply>> handler) {
        return call -> succeededFuture(call)
                .compose(handler)
                .recover(e -> failedFuture(e instanceof TriggerFailure failure ? refusal(failure) : e));
    }

    private static HttpRefusal refusal(TriggerFailure failure) {
        int status = switch (failure.kind()) {
            case UNVERIFIED -> 401;
            case UNKNOWN_REPO, UNKNOWN_COMMIT -> 404;
            case UNUSABLE_FILE -> 422;
            case SOURCE_FAILED -> 502;
            case RATE_LIMITED -> 503;
        };
        Duration wait = failure.retryAfter();
        return new HttpRefusal(
                status,
                String.valueOf(failure.getMessage()),
                wait == null ? Map.of() : Map.of("Retry-After", String.valueOf(wait.toSeconds())));
    }
}
