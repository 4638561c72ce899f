package dev.cacheledger.acceptance.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.api.Headers;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import java.time.Instant;
import java.util.function.Function;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** An event id is for one request: a retry gets the first answer, and anything else is refused. */
class EventIdsIT extends NodeTest {
    private final Http once = http.with(Headers.EVENT_ID, "once");

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            signatures    | {'id':'ID','digest':'X','signature':'AAAA'}              | AAAA | BBBB
            signatures    | {'id':'ID','digest':'X','signature':'AAAA'}              | 'X'  | 'Y'
            redirects     | {'from':{'parts':{'key':'k'}},'to':{'parts':{'key':'a'}}} | 'a'  | 'b'
            leases        | {'parts':{'key':'new'},'ttl':'1m'}                       | 1m   | 2m
            leases        | {'parts':{'key':'new'},'attributes':{'os':'a'}}          | 'a'  | 'b'
            reviews       | {'id':'ID','digest':'X'}                                 | 'X'  | 'Y'
            invalidations | {'writer':'w','reason':'a'}                              | 'a'  | 'b'
            """)
    void anIdThatIsUsedAgainForOtherContentIsRefused(String route, String body, String was, String now) {
        KeyId id = client.put(client.key("k"), utf8("x")).id();
        Function<String, Integer> post = text -> once.post(
                        api + "/" + route,
                        text.replace("ID", id.hex())
                                .replace("'X'", "'" + Digest.of(utf8("x")) + "'")
                                .replace("'Y'", "'" + Digest.of(utf8("y")) + "'"))
                .status();
        assertThat(Stream.of(body, body, body.replace(was, now)).map(post)).containsExactly(200, 200, 422);
    }

    @ParameterizedTest
    @ValueSource(strings = {"attr.os=linux", "ttl=1h", "mode=replace", "verdict=investigate"})
    void anInsertsTermsCountToo(String term) {
        after(Instant.parse(once.put(api + "/value?part.key=k", "x").at("/time")));
        assertThat(once.put(api + "/value?part.key=k&" + term, "x").status()).isEqualTo(422);
    }

    @Test
    void aRetriedRevocationIsAboutTheValueThatItRevoked() {
        Key key = client.key("k");
        client.put(key, utf8("x"));
        Digest approved = client.put(key, utf8("y")).digest();
        http.post(api + "/reviews", "{'id':'" + key.id() + "','digest':'" + approved + "'}");
        for (int i = 0; i < 2; i++) {
            assertThat(once.post(api + "/reviews", "{'id':'" + key.id() + "','revoke':true}")
                            .at("/digest"))
                    .isEqualTo(approved.toString());
        }
    }
}
