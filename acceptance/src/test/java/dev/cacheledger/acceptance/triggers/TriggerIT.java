package dev.cacheledger.acceptance.triggers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.GitHistory.Commit;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.MockProvider;
import dev.cacheledger.acceptance.fixture.Mutator;
import dev.cacheledger.acceptance.fixture.Parallel;
import dev.cacheledger.acceptance.fixture.Webhooks;
import dev.cacheledger.api.ClaimView;
import dev.cacheledger.api.EventView;
import dev.cacheledger.client.LeaseOptions;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.client.Turn;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Outcome;
import io.vertx.core.http.HttpServerRequest;
import java.io.IOException;
import java.net.Socket;
import java.net.URLEncoder;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TriggerIT extends TriggerTest {
    private Commit root() {
        return git.change(null, PATH, "on: [push]\njobs: {}\n");
    }

    private Commit next(Commit parent) {
        return git.change(parent, "README", "after " + parent.id());
    }

    private Key key(String namespace, Commit commit) {
        return new Key(
                new Namespace(namespace),
                Map.of("tool", "triggers", "repo", "git.example/acme/app", "commit", commit.id(), "path", PATH));
    }

    @ParameterizedTest
    @ValueSource(strings = {"github", "gitlab", "mirror"})
    void filesAndTheirAbsenceAreFetchedOnce(String source) throws IOException {
        String odd = "a b/c+d#é?.yml";
        Commit commit = git.change(root(), odd, "pr: none");
        git.flush();
        for (String origin : List.of("fetched", "hit")) {
            provider.requests.clear();
            Http.Answer found = lookUp(source, commit);
            assertThat(found.json().get("triggers")).as(found.text()).hasToString("{\"on\":[\"push\"]}");
            Http.Answer absent = http.get(query(source, commit.id(), "none.yml"));
            assertThat(absent.at("/found")).isEqualTo("false");
            assertThat(List.of(found.header("X-Ledger-Cache"), absent.header("X-Ledger-Cache")))
                    .containsOnly(origin);
            assertThat(http.get(query(source, commit.id(), odd)).at("/triggers/pr"))
                    .isEqualTo("none");
        }
        assertThat(provider.requests).isEmpty();
        assertThat(http.get(query(source, "1".repeat(40), PATH)).status()).isEqualTo(404);
    }

    @Test
    void aDamagedPushWithTheRightSecretIsTakenOrRefused() {
        Mutator mutator = Mutator.seeded();
        Commit before = root();
        Commit after = next(before);
        Webhooks hooks = hooks("gitlab");
        Set<Integer> statuses = new HashSet<>();
        for (int i = 0; i < 2 * Mutator.TIMES; i++) {
            statuses.add(hooks.github("push", mutator.mutate(hooks.githubPayload(before, after)), Webhooks.SECRET)
                    .status());
            statuses.add(hooks.gitlab(mutator.mutate(hooks.gitlabPayload(before, after)), Webhooks.SECRET)
                    .status());
        }
        assertThat(statuses).contains(200, 400).allMatch(status -> status < 500);
    }

    @Test
    void aCrowdCausesOneFetch() throws Exception {
        Commit commit = root();
        assertThat(Parallel.run(32, number -> lookUp("github", commit).at("/triggers/on/0")))
                .containsOnly("push");
        assertThat(provider.requests).hasSize(1);
    }

    @Test
    void aLookupWaitsForAnotherNodesLease() {
        Commit commit = root();
        CompletableFuture<Http.Answer> answer;
        try (Turn turn = node.client("github", "other").lease(key("github", commit), LeaseOptions.DEFAULT)) {
            assertThat(turn.outcome()).isEqualTo(Outcome.GRANTED);
            answer = http.sendAsync("GET", query("github", commit.id(), PATH), null);
            Awaitility.await().until(() -> http.metric("cacheledger_lease_waiters") == 1);
            assertThat(provider.requests).isEmpty();
        }
        assertThat(answer.join().at("/triggers/on/0")).isEqualTo("push");
    }

    @Test
    void errorsAndRateLimitsAreNotCached() {
        Commit commit = root();
        provider.mishaps.add(request -> request.response().setStatusCode(500).end(MockProvider.TOKEN));
        provider.mishaps.add(request -> request.response()
                .setStatusCode(403)
                .putHeader("Retry-After", "17")
                .end());
        provider.mishaps.add(request -> request.response()
                .putHeader("Content-Length", "99")
                .write("on: cut")
                .onComplete(sent -> request.connection().close()));
        Http.Answer failed = lookUp("github", commit);
        assertThat(failed.status()).isEqualTo(502);
        assertThat(failed.text()).contains("answered 500").doesNotContain(MockProvider.TOKEN);
        Http.Answer limited = lookUp("github", commit);
        assertThat(limited.status()).isEqualTo(503);
        assertThat(limited.header("Retry-After")).isEqualTo("17");
        assertThat(lookUp("github", commit).status()).isEqualTo(502);
        assertThat(lookUp("github", commit).at("/triggers/on/0")).isEqualTo("push");
        assertThat(lookUp("tokenless", commit).at("/detail")).contains("the token may not read it");
    }

    @Test
    void redirectsAreFollowedOnlyWithinTheApi() {
        try (MockProvider other = new MockProvider(git)) {
            provider.mishaps.add(request -> redirect(request, other.url()));
            assertThat(lookUp("github", root()).at("/detail")).contains("another host");
            assertThat(other.requests).isEmpty();
        }
        provider.mishaps.add(request -> redirect(request, provider.url()));
        assertThat(lookUp("github", root()).at("/triggers/on/0")).isEqualTo("push");
    }

    private static void redirect(HttpServerRequest request, String base) {
        request.response()
                .setStatusCode(301)
                .putHeader("Location", base + request.uri())
                .end();
    }

    @Test
    void largeSectionsAreServedAndNotCached() {
        Commit large = git.change(null, PATH, "on: " + "x".repeat(70_000));
        for (int i = 0; i < 2; i++) {
            Http.Answer answer = lookUp("github", large);
            assertThat(answer.at("/triggers/on")).hasSize(70_000);
            assertThat(answer.header("X-Ledger-Cache")).isEqualTo("uncached");
        }
        assertThat(provider.requests).hasSize(2);
        assertThat(lookUp("github", git.change(null, PATH, "#".repeat(3 << 20))).at("/detail"))
                .contains("larger than the limit");
        assertThat(lookUp("github", git.change(null, PATH, "a: 1\non: [")).at("/detail"))
                .contains("not valid YAML at line 2");
    }

    @Test
    void onlyConfiguredRepositoriesAndWholeCommitsAreLookedUp() {
        String id = root().id();
        assertThat(http.get(query("github", id, PATH).replace(Webhooks.REPO, provider.url() + "/acme/app"))
                        .status())
                .isEqualTo(404);
        assertThat(http.get(query("elsewhere", id, PATH)).status()).isEqualTo(404);
        assertThat(http.get(query("github", "main", PATH)).at("/field")).isEqualTo("commit");
        assertThat(http.get(query("github", id, "../../x")).at("/field")).isEqualTo("path");
        assertThat(provider.requests).isEmpty();
    }

    @Test
    void chainsFlattenAndAFetchServesTheSiblings() {
        Commit a = root();
        Commit b = next(a);
        Commit c = next(b);
        Commit sibling = next(a);
        Webhooks hooks = hooks("github");
        assertThat(Stream.of(hooks.github(a, b), hooks.github(b, c), hooks.github(a, sibling), hooks.github(b, c)))
                .extracting(answer -> answer.at("/decisions/0/reason") + " " + answer.at("/decisions/0/to"))
                .containsOnly("untouched " + a.id());
        LedgerClient client = node.client("github", "tester");
        assertThat(client.entry(key("github", c), ReadOptions.DEFAULT).via())
                .containsExactly(key("github", a).id());
        assertThat(client.history(key("github", c)).map(EventView::actor)).containsExactly("cacheledger-triggers");

        double saved = http.metric("cacheledger_trigger_calls_saved_total");
        assertThat(Stream.of(b, c, sibling, a)
                        .map(commit -> lookUp("github", commit).header("X-Ledger-Cache")))
                .containsExactly("fetched", "hit", "hit", "hit");
        assertThat(provider.requests).singleElement().asString().endsWith(a.id());
        assertThat(http.metric("cacheledger_trigger_calls_saved_total")).isEqualTo(saved + 3);
    }

    @Test
    void aChainTooLongToFollowIsStillAnswered() {
        List<Commit> line = Stream.iterate(root(), this::next).limit(50).toList();
        for (int i = line.size() - 1; i > 0; i--) {
            hooks("github").github(line.get(i - 1), line.get(i));
        }
        for (int i = line.size() - 1; i >= 0; i--) {
            assertThat(lookUp("github", line.get(i)).at("/triggers/on/0")).isEqualTo("push");
        }
        assertThat(provider.requests).hasSize(2);
    }

    @Test
    void aCommitThatTheSourceHasDroppedDoesNotHideItsSuccessor() {
        Commit a = root();
        Commit b = next(a);
        hooks("github").github(a, b);
        for (int i = 0; i < 2; i++) {
            provider.mishaps.add(
                    request -> request.response().setStatusCode(404).end());
        }
        assertThat(lookUp("github", b).header("X-Ledger-Commit")).isEqualTo(b.id());
    }

    @Test
    void whatOthersWroteUnderAKeyByMistakeIsReplaced() {
        Commit commit = root();
        node.client("github", "tester").put(key("github", commit), "not a section".getBytes(UTF_8));
        assertThat(lookUp("github", commit).at("/triggers/on/0")).isEqualTo("push");
        assertThat(lookUp("github", commit).header("X-Ledger-Cache")).isEqualTo("hit");
    }

    @Test
    void aSectionStoredWithoutItsTagIsFetchedAgain() {
        Commit commit = git.change(null, PATH, "workflow: {rules: [!reference [.x, rules]]}");
        String lossy = "{\"format\":1,\"found\":true,\"triggers\":{\"workflow\":{\"rules\":[[\".x\",\"rules\"]]}}}";
        node.client("github", "tester").put(key("github", commit), lossy.getBytes(UTF_8));
        assertThat(lookUp("github", commit).at("/triggers/workflow/rules/0/!reference/0"))
                .isEqualTo(".x");
        assertThat(lookUp("github", commit).header("X-Ledger-Cache")).isEqualTo("hit");
    }

    @Test
    void aHookNeedsNoTokenAndAScopeChangesNoAnswer() {
        Commit a = root();
        Commit b = next(a);
        assertThat(hooks("both").github(a, b).at("/decisions/0/to")).isEqualTo(a.id());
        assertThat(lookUp("both", b).status()).isEqualTo(401);
        LedgerClient scoped = node.clientOf("both").token("pr").build();
        scoped.put(key("both", b), "{\"format\":1,\"found\":false,\"triggers\":{}}".getBytes(UTF_8));
        assertThat(http.bearing("pr").get(query("both", b.id(), PATH)).at("/triggers/on/0"))
                .isEqualTo("push");
        ClaimView stored = scoped.entry(key("both", a), ReadOptions.DEFAULT).winner();
        assertThat(stored.writer()).isEqualTo("cacheledger-triggers");
        assertThat(stored.scope()).isNull();
    }

    @Test
    void onlyAMirrorProvesAGitLabPush() throws IOException {
        Commit a = root();
        Commit b = next(a);
        Commit renamed = git.commit("Rename", Map.of("moved.yml", a.files().get(PATH)), List.of(a));
        assertThat(hooks("gitlab").gitlab(a, b).at("/decisions/0/detail")).contains("no mirror");
        assertThat(hooks("mirror").gitlab(a, b).at("/decisions/0/detail")).contains("the mirror has no commit");
        git.flush();
        assertThat(hooks("mirror").gitlab(a, b).at("/decisions/0/reason")).isEqualTo("same-in-mirror");
        assertThat(hooks("mirror").gitlab(a, renamed).at("/decisions/0/reason")).isEqualTo("differs-in-mirror");
    }

    @Test
    void aMirrorOverrulesAPayloadThatHidesAChange() throws IOException {
        Commit base = root();
        Commit before = git.change(base, PATH, "on: other");
        Commit local = next(base);
        Commit merge = git.commit("Reworded", next(local).files(), List.of(local, before));
        git.flush();
        assertThat(hooks("both").github(before, merge).at("/decisions/0/reason"))
                .isEqualTo("differs-in-mirror");
    }

    @Test
    void deliveriesMustProveTheRepositorysOwnSecret() {
        Commit a = root();
        Commit b = next(a);
        Webhooks hooks = hooks("github");
        byte[] payload = hooks.githubPayload(a, b);
        assertThat(Stream.of(
                        hooks.github("push", payload, "wrong"),
                        hooks.github("ping", "{}".getBytes(UTF_8), "wrong"),
                        hooks.gitlab(a, b, "wrong"),
                        http.send("POST", "/hooks/github/github", payload),
                        hooks("secretless").github(a, b),
                        hooks("elsewhere").github(a, b)))
                .extracting(Http.Answer::status)
                .containsOnly(401);
        assertThat(node.client("github", "tester").history(key("github", b))).isEmpty();

        assertThat(hooks.github("ping", "{}".getBytes(UTF_8), Webhooks.SECRET).at("/ignored"))
                .contains("ping");
        assertThat(hooks.github("push", "[".getBytes(UTF_8), Webhooks.SECRET).status())
                .isEqualTo(400);
        byte[] form = ("payload=" + URLEncoder.encode(new String(payload, UTF_8), UTF_8)).getBytes(UTF_8);
        assertThat(hooks.github("push", form, Webhooks.SECRET).at("/decisions/0/to"))
                .isEqualTo(a.id());
    }

    @Test
    void largePayloadsAreAcceptedOneAfterAnother() {
        byte[] large =
                ("{\"repository\":{\"html_url\":\"" + Webhooks.REPO + "\"}}" + " ".repeat(24 << 20)).getBytes(UTF_8);
        assertThat(Stream.of("wrong", Webhooks.SECRET, Webhooks.SECRET)
                        .map(secret ->
                                hooks("github").github("ping", large, secret).status()))
                .containsExactly(401, 200, 200);
    }

    @Test
    void aPayloadPastTheLimitIsRefusedUnread() throws IOException {
        try (Socket socket = http.raw("""
                POST /hooks/github/gitlab HTTP/1.1
                Host: localhost
                X-Gitlab-Event: Push Hook
                X-Gitlab-Token: any
                Content-Length: 30000000

                """)) {
            assertThat(Http.firstLine(socket)).contains("413");
        }
    }
}
