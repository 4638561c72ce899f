package dev.cacheledger.acceptance.triggers;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.acceptance.fixture.GitHistory;
import dev.cacheledger.acceptance.fixture.GitHistory.Commit;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.MockProvider;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.acceptance.fixture.Webhooks;
import dev.cacheledger.model.Digest;
import java.net.URLEncoder;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.TestInstance;

/** A test on a node of its own, which has one repository in each namespace, set up in another way in each. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
abstract class TriggerTest {
    static final String PATH = ".github/workflows/ci.yml";

    final GitHistory git = new GitHistory();
    final MockProvider provider = new MockProvider(git);
    final TestNode node = new TestNode(
                    """
            namespaces:
              gitlab: {minWriters: 2, inlineBytes: 0}
            anonymous: {github: write, gitlab: read, mirror: read, tokenless: read, elsewhere: read}
            tokens: [{name: pr, sha256: 'PR_HASH', grants: {both: write}, scope: pr}]
            triggers:
              github: [{COMMON, API, source: github}]
              gitlab: [{COMMON, API, source: gitlab}]
              both: [{COMMON, API, source: github, MIRROR}]
              mirror: [{COMMON, MIRROR}]
              secretless: [{repo: "git.example/acme/app", MIRROR}, {repo: "git.example/a/b", secret: SECRET, MIRROR}]
              tokenless: [{COMMON, source: github, api: "URL"}]
            """.replace("COMMON", "repo: 'git@git.example:acme/app.git', secret: SECRET, paths: [" + PATH + "]")
                            .replace("API", "api: 'URL', token: " + MockProvider.TOKEN)
                            .replace("SECRET", Webhooks.SECRET)
                            .replace("PR_HASH", Digest.of("pr".getBytes(UTF_8)).hex())
                            .replace("URL", provider.url())
                            .replace("MIRROR", "mirror: '" + git.folder + "'"))
            .start();
    final Http http = node.http();

    @BeforeEach
    void forgetRequests() {
        provider.requests.clear();
    }

    @AfterAll
    void stop() {
        node.close();
        provider.close();
    }

    Webhooks hooks(String namespace) {
        return new Webhooks(http, namespace, git);
    }

    Http.Answer lookUp(String namespace, Commit commit) {
        return http.get(query(namespace, commit.id(), PATH));
    }

    static String query(String namespace, String commit, String path) {
        return "/triggers/" + namespace + "?repo=" + Webhooks.REPO + "&commit=" + commit + "&path="
                + URLEncoder.encode(path, UTF_8);
    }
}
