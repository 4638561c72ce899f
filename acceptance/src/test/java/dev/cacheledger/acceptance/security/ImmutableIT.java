package dev.cacheledger.acceptance.security;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.api.Headers;
import dev.cacheledger.rules.Bounds;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every way in which a write token could change what a key serves. */
class ImmutableIT {
    private static final String API = "/v1/ns/locked";
    private static final TestNode NODE =
            new TestNode(Guarded.CONFIG + "namespaces: {'*': {mode: replace}, locked: {immutable: true}}").start();

    private final String name = TestNode.newNamespace();
    private final String value = API + "/value?part.key=" + name;
    private final Http writer = NODE.http().bearing(Guarded.token("writer"));
    private final Http admin = NODE.http().bearing(Guarded.token("admin"));

    @AfterAll
    static void stop() {
        NODE.close();
    }

    @Test
    void replacingIsAConflictAndOnlyAReviewChangesTheWinner() {
        String id = writer.put(value, "first").at("/id");
        String second = writer.put(value + "&mode=replace", "second").at("/digest");
        assertThat(writer.get(value).text()).isEqualTo("first");
        admin.post(API + "/reviews", "{'id':'" + id + "','digest':'" + second + "'}");
        assertThat(writer.put(value + "&mode=replace&expect=" + second, "third").at("/outcome"))
                .isEqualTo("conflict");
        assertThat(writer.get(value).text()).isEqualTo("second");
    }

    @ParameterizedTest
    @ValueSource(strings = {"/ccache/locked/", "/turbo/locked/v8/artifacts/", "/maven/locked/v1.1/g/a/1/"})
    void aToolThatOverwritesIsAcceptedAndTheFirstValueStays(String base) {
        writer.put(base + name, "first");
        assertThat(writer.put(base + name, "second").status()).isEqualTo(200);
        assertThat(writer.get(base + name).text()).isEqualTo("first");
    }

    @Test
    void onlyAnAdminWithdrawsAValueOrRedirects() {
        String id = "{'id':'" + writer.put(value, "first").at("/id") + "'}";
        String redirect = "{'from':{'parts':{'key':'" + name + "-alias'}},'to':{'parts':{'key':'%s'}}}";
        assertThat(admin.post(API + "/redirects", redirect.formatted(name)).status())
                .isEqualTo(200);
        assertThat(Stream.of(
                                writer.post(API + "/invalidations", id),
                                writer.send("DELETE", "/ccache/locked/ab", null),
                                writer.post(API + "/redirects", redirect.formatted("elsewhere")))
                        .map(Http.Answer::status))
                .containsOnly(403);
        assertThat(writer.put(value + "-alias", "shadow").at("/outcome")).isEqualTo("conflict");
        assertThat(writer.get(value + "-alias").text()).isEqualTo("first");

        assertThat(admin.post(API + "/invalidations", id).status()).isEqualTo(200);
        assertThat(writer.put(value, "second").at("/outcome")).isEqualTo("stored");
    }

    @Test
    void aValueIsNeitherExpiredByItsOwnWriterNorCrowdedOut() {
        writer.put(value, "first");
        writer.put(value + "&expiresAt=2001-01-01T00:00:00Z&verdict=investigate", "first");
        assertThat(writer.get(value).header(Headers.ALERT)).isNull();
        for (int i = 0; i < 2 * Bounds.CLAIMS; i++) {
            writer.put(value + "&attr.n=" + i, "other");
        }
        assertThat(writer.get(value).text()).isEqualTo("first");
    }
}
