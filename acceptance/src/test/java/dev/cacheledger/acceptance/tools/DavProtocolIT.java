package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Trouble;
import java.io.ByteArrayInputStream;
import java.util.List;
import java.util.stream.Stream;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.w3c.dom.Document;

class DavProtocolIT extends NodeTest {
    private final String base = "/dav/" + ns;

    /** The requests of sccache 0.17, in their order. */
    @ParameterizedTest
    @EnumSource(names = {"NO_TOKEN", "WRONG_TOKEN", "READ_ONLY", "DISK_FULL", "NOT_READY"})
    void sccacheStartsAndStaysWritableThrough(Trouble trouble) throws Exception {
        try (Trouble.Staged staged = trouble.stage()) {
            Http sccache = staged.token() == null
                    ? staged.node().http()
                    : staged.node().http().bearing(staged.token());
            for (String root : List.of(base, base + "/sccache")) {
                assertThat(sccache.get(root + "/.sccache_check").status()).isEqualTo(404);
                assertThat(sccache.send("PROPFIND", root + "/", null).status()).isEqualTo(207);
                assertThat(sccache.put(root + "/.sccache_check", "Hello, World!")
                                .status())
                        .isEqualTo(200);
            }
            assertThat(sccache.get(base + "/sccache/d/5/7/d57b").status()).isEqualTo(404);
        }
    }

    @Test
    void sccacheStoresInAFolderThatAlwaysExists() throws Exception {
        Http.Answer folder =
                http.with("Depth", "0").send("PROPFIND", base + "/sccache/d/5/a&b'/", utf8("<!DOCTYPE not read>"));
        Document xml = DocumentBuilderFactory.newDefaultNSInstance()
                .newDocumentBuilder()
                .parse(new ByteArrayInputStream(folder.bytes()));
        assertThat(xml.getElementsByTagNameNS("DAV:", "href").item(0).getTextContent())
                .isEqualTo(base + "/sccache/d/5/a%26b%27/");
        assertThat(xml.getElementsByTagNameNS("DAV:", "getlastmodified").item(0).getTextContent())
                .isEqualTo("Thu, 01 Jan 1970 00:00:00 GMT");
        assertThat(xml.getElementsByTagNameNS("DAV:", "collection").getLength()).isOne();
        assertThat(http.send("MKCOL", base + "/sccache/d/", null).status()).isEqualTo(201);

        http.put(base + "/sccache/d/5/7/d57b", "object");
        assertThat(http.get(base + "/sccache/d/5/7/d57b").text()).isEqualTo("object");
        assertThat(http.send("PROPFIND", base + "/sccache/d/5/7/d57b", null).text())
                .contains("getcontentlength>6<");
    }

    @Test
    void anyPathIsAKeyAndAToolsFolderCanBeWithdrawn() {
        String zip = base + "/vcpkg/zlib/1.3.1/abc.zip";
        assertThat(http.send("HEAD", zip, null).status()).isEqualTo(404);
        assertThat(Stream.of(http.put(zip, "first"), http.put(zip, ""), http.put(base + "/metro/ab", "x"))
                        .map(Http.Answer::status))
                .containsOnly(200);
        assertThat(http.send("HEAD", zip, null).header("Content-Length")).isEqualTo("0");

        cli.run("invalidate", "--part", "folder=vcpkg").ok();
        assertThat(Stream.of(zip, base + "/metro/ab").map(path -> http.get(path).status()))
                .containsExactly(404, 200);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "/dav/%s/../other/a",
                "/dav/%s/%%2e%%2e%%2Fother/a",
                "/nix/%s/../other/a",
                "/dav/%s%%2F..%%2Fother/a"
            })
    void aPathCannotLeaveItsNamespace(String path) {
        assertThat(http.put(path.formatted(ns), "x").status()).isEqualTo(400);
    }
}
