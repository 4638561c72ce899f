package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TurboProtocolIT extends NodeTest {
    private final String base = "/turbo/" + ns + "/v8/artifacts";

    @Test
    void aQueryDescribesTheTeamsArtifacts() {
        http.with("x-artifact-duration", "7").with("x-artifact-tag", "t").put(base + "/here?slug=a", "abc");
        http.put(base + "/theirs?slug=b", "abc");
        assertThat(http.post(base + "?slug=a", "{'hashes':['here','theirs','gone']}")
                        .text())
                .isEqualTo("{'here':{'size':3,'taskDurationMs':7,'tag':'t'},'theirs':null,'gone':null}"
                        .replace('\'', '"'));
        assertThat(Stream.of("{}", "{'hashes':[null]}", "{'hashes':['../x']}")
                        .map(body -> http.post(base, body).status()))
                .containsOnly(400);
    }

    @Test
    void aPreflightAllowsTheTokenAndNoOtherSite() {
        Http.Answer answer = http.send("OPTIONS", base + "/abc", null);
        assertThat(answer.header("Access-Control-Allow-Headers")).contains("Authorization");
        assertThat(answer.header("Access-Control-Allow-Origin")).isNull();
    }
}
