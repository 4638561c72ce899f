package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.event.Selector;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class NixProtocolIT extends NodeTest {
    /** The SHA-256 of "abc", as {@code nix hash to-base32} writes it. */
    private static final String ARCHIVE = "nar/1b8m03r63zqhnjf7l5wnldhh7c134ap5vpj0850ymkq1iyzicy5s.nar.xz";

    private static final String HASH = "0".repeat(32);
    private static final String NARINFO = "StorePath: /nix/store/" + HASH + "-hello-2.12\nURL: " + ARCHIVE
            + "\nReferences: \nSig: ci:c2lnbmVk\nFuture:  as it is \n";

    private final String base = "/nix/" + ns + "/";

    @Test
    void aNarinfoHitsOnlyWhileItsArchiveIsThereAndComesBackAsItWas() {
        assertThat(http.put(base + HASH + ".narinfo", NARINFO).status()).isEqualTo(200);
        assertThat(http.put(base + ARCHIVE, "abd").status()).isEqualTo(400);
        assertThat(http.get(base + HASH + ".narinfo").status()).isEqualTo(404);

        http.put(base + ARCHIVE, "abc");
        assertThat(http.get(base + HASH + ".narinfo").text()).isEqualTo(NARINFO);
        assertThat(client.list(Selector.ANY.withLabels(Map.of("target", "hello-2.12"))))
                .hasSize(1);

        Scratch.files(node.data.resolve("blobs").resolve(ns)).forEach(Scratch::delete);
        assertThat(http.get(base + HASH + ".narinfo").status()).isEqualTo(404);
    }

    @Test
    void whatIsNotThatPathsNarinfoIsRefused() {
        assertThat(Stream.of(
                                "",
                                NARINFO.replace(HASH, "1".repeat(32)),
                                NARINFO.replace(ARCHIVE, "https://elsewhere.example/a.nar"),
                                NARINFO + "URL: " + ARCHIVE)
                        .map(text -> http.put(base + HASH + ".narinfo", text).status()))
                .containsOnly(400);
    }
}
