package dev.cacheledger.triggers;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.annotation.JsonInclude;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.ledger.Futures;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Repo;
import dev.cacheledger.model.Text;
import dev.cacheledger.rules.StoredRedirect;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Turns verified pushes into redirects. Each states a fact about two commits, so their order does not matter. */
public final class Hooks {
    /** A payload without a repository is tried against every secret, so it must be small. */
    private static final int MAX_PING_BYTES = 64 * 1024;

    /** What was made of a delivery. */
    @JsonInclude(JsonInclude.Include.NON_NULL)
    public record Decided(
            @Nullable String repo,
            @Nullable String before,
            @Nullable String after,
            List<Decision> decisions,
            @Nullable String ignored) {}

    private final Ledger ledger;
    private final Repositories repositories;
    private final TriggerMetrics metrics;
    private final Workers workers;

    public Hooks(Vertx vertx, Ledger ledger, Repositories repositories, TriggerMetrics metrics) {
        this.ledger = ledger;
        this.repositories = repositories;
        this.metrics = metrics;
        this.workers = new Workers(vertx, "deliveries", 4);
    }

    /** Whether any delivery could be accepted, which is known before its body is read. */
    public boolean expectedIn(Namespace namespace) {
        return repositories.in(namespace).stream().anyMatch(watched -> watched.secret() != null);
    }

    /** One answer for every cause, so that a stranger does not learn which repositories are configured. */
    public static TriggerFailure unverified(Provider provider) {
        return new TriggerFailure(
                TriggerFailure.Kind.UNVERIFIED,
                provider.proofHeader()
                        + " is missing or wrong, or the repository is not configured in this namespace with a secret");
    }

    public Future<Decided> receive(Namespace namespace, Delivery delivery) {
        return workers.run(() -> decide(namespace, delivery))
                .compose(decided -> Futures.each(decided.decisions, 16, one -> carryOut(namespace, decided, one))
                        .map(done -> new Decided(decided.repo, decided.before, decided.after, done, decided.ignored)));
    }

    private Decided decide(Namespace namespace, Delivery delivery) {
        List<Repo> named = delivery.repos();
        boolean isPush = delivery.provider.isPush(delivery.event);
        Stream<WatchedRepo> candidates = named.isEmpty() && !isPush && delivery.size() <= MAX_PING_BYTES
                ? repositories.in(namespace).stream()
                : named.stream().flatMap(repo -> repositories.find(namespace, repo).stream());
        WatchedRepo watched =
                candidates.filter(delivery::isFrom).findFirst().orElseThrow(() -> unverified(delivery.provider));
        if (!isPush) {
            return new Decided(null, null, null, List.of(), Text.quote(delivery.event) + " is not a push to a branch");
        }
        Push push = delivery.push();
        return new Decided(
                watched.repo().name(),
                push.before(),
                push.after(),
                askMirror(watched, push, push.judge(delivery.provider, watched.paths())),
                watched.paths().isEmpty() ? "the repository has no `paths` to watch" : null);
    }

    /** A mirror that has both commits settles what the payload left open, and overrules a proof that it refutes. */
    private static List<Decision> askMirror(WatchedRepo watched, Push push, List<Decision> decisions) {
        Mirror mirror = watched.mirror();
        if (mirror == null) {
            return unsettled(decisions, "there is no mirror to ask");
        } else if (decisions.stream()
                .noneMatch(one -> one.redirect() || one.reason().isOpen())) {
            return decisions;
        }
        try {
            Set<String> same = mirror.unchanged(push.from(), push.to(), watched.paths());
            return decisions.stream()
                    .map(one -> settle(one, same.contains(one.path())))
                    .toList();
        } catch (TriggerFailure e) {
            return unsettled(decisions, String.valueOf(e.getMessage()));
        }
    }

    private static Decision settle(Decision decision, boolean same) {
        if (decision.reason().isOpen() || (decision.redirect() && !same)) {
            return Decision.of(
                    decision.path(), same ? Decision.Reason.SAME_IN_MIRROR : Decision.Reason.DIFFERS_IN_MIRROR);
        }
        return decision;
    }

    private static List<Decision> unsettled(List<Decision> decisions, String why) {
        return decisions.stream()
                .map(one -> one.reason().isOpen() ? one.adding(why) : one)
                .toList();
    }

    private Future<Decision> carryOut(Namespace namespace, Decided push, Decision decision) {
        metrics.decided(decision);
        if (!decision.redirect()) {
            return succeededFuture(decision);
        }
        FileAt after =
                new FileAt(namespace, new Repo(requireNonNull(push.repo)), requireNonNull(push.after), decision.path());
        Redirect asked =
                new Redirect(after.key(), after.at(requireNonNull(push.before)).key());
        return ledger.catalog()
                .flatten(asked, TriggerCache.ACTOR)
                .compose(this::append)
                .map(target -> decision.pointingAt(target.parts().get("commit")));
    }

    /** A repeated delivery appends nothing. Nor does a push back to where a chain began. */
    private Future<Key> append(Redirect flat) {
        return ledger.catalog().entry(flat.namespace(), flat.id()).compose(entry -> {
            Key now = entry.map(found -> found.redirectIn(null))
                    .map(StoredRedirect::target)
                    .orElse(null);
            return flat.to().equals(now) || flat.to().equals(flat.from())
                    ? succeededFuture(flat.to())
                    : ledger.write(Event.of(TriggerCache.ACTOR, flat)).map(flat.to());
        });
    }
}
