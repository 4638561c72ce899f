package dev.cacheledger.acceptance.http;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A body that is not what its headers or its format say is never served. */
class UploadChecksIT extends NodeTest {
    private static final byte[] HELLO = utf8("hello");

    private final List<String> paths = Stream.of(
                    "/v1/ns/NS/value?part.key=k",
                    "/gradle/NS/ab",
                    "/ccache/NS/ab",
                    "/nx/NS/v1/cache/1",
                    "/turbo/NS/v8/artifacts/1",
                    "/maven/NS/v1.1/g/a/1/a.jar")
            .map(path -> path.replace("NS", ns))
            .toList();

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            Content-MD5    | MD5    | %s
            Content-Digest | SHA256 | sha-256=:%s:
            Content-Digest | SHA512 | crc32c=:AAAAAA==:, sha-512=:%s:
            Repr-Digest    | SHA256 | sha-256=:%s:
            Digest         | SHA256 | SHA-256=%s
            """)
    void aChecksumMustMatch(String header, Digest.Algorithm algorithm, String form) {
        byte[] large = Scratch.bytes(1, 3_000_000);
        for (String path : paths) {
            Http checked = http.with(header, form.formatted(base64(algorithm, large)));
            assertThat(checked.put(path, Scratch.bytes(2, large.length)).at("/field"))
                    .isEqualTo(header);
            assertThat(checked.put(path, "").status()).isEqualTo(400);
            assertThat(http.get(path).status()).isEqualTo(404);
            assertThat(checked.put(path, large).status()).isEqualTo(200);
            assertThat(http.get(path).bytes()).isEqualTo(large);
        }
    }

    @Test
    void aJsonBodyIsCheckedToo() {
        assertThat(http.with("Content-MD5", base64(Digest.Algorithm.MD5, HELLO))
                        .post(api + "/invalidations", "{'all':true}")
                        .at("/field"))
                .isEqualTo("Content-MD5");
    }

    @ParameterizedTest
    @CsvSource({
        "Content-Encoding, gzip, 415",
        "Content-Encoding, zstd, 415",
        "Content-Range, bytes 0-4/10, 400",
        "Content-Digest, nonsense, 400",
        "Content-Encoding, identity, 200",
        "Content-Digest, unheard-of=:AAAA:, 200"
    })
    void aBodyThatIsNotTheWholePlainValueIsRefused(String header, String value, int status) {
        for (String path : paths) {
            assertThat(http.with(header, value).put(path, HELLO).status())
                    .as(path)
                    .isEqualTo(status);
            assertThat(http.get(path).status()).isEqualTo(status == 200 ? 200 : 404);
        }
    }

    @ParameterizedTest
    @CsvSource({"gradle, /ab, 422", "nx, /v1/cache/ab, 403", "turbo, /v8/artifacts/ab, 422"})
    void aBrokenArchiveIsRefusedAndOneThatIsAlreadyStoredIsWithdrawn(String tool, String rest, int status)
            throws IOException {
        String path = "/" + tool + "/" + ns + rest;
        byte[] good = tool.equals("turbo") ? Zstd.compress(Scratch.bytes(1, 200_000)) : gzip(Scratch.bytes(1, 200_000));
        Key key = client.key(Map.of("tool", tool, "key", "ab"));
        for (int length : new int[] {0, 1, 100, good.length - 1}) {
            byte[] cut = Arrays.copyOf(good, length);
            assertThat(http.put(path, cut).status()).isEqualTo(status);
            client.put(key, cut);
            assertThat(http.get(path).status()).isEqualTo(404);
            assertThat(read(key)).isEqualTo("invalidated");
        }
        client.put(key, Arrays.copyOf(good, 5));
        assertThat(http.put(path, good).status()).isEqualTo(200);
        assertThat(http.get(path).bytes()).isEqualTo(good);
    }

    private static byte[] gzip(byte[] bytes) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(bytes);
        }
        return packed.toByteArray();
    }

    private static String base64(Digest.Algorithm algorithm, byte[] bytes) {
        return Base64.getEncoder().encodeToString(algorithm.of(bytes).bytes());
    }
}
