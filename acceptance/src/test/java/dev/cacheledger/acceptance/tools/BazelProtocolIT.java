package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Parallel;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.api.EventView;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class BazelProtocolIT extends NodeTest {
    private static final byte[] OUTPUT = Scratch.bytes(1, 1_500_000);
    private static final String HASH = Digest.of(OUTPUT).hex();

    private final String base = "/bazel/" + ns;
    private final String action = base + "/ac/" + "1".repeat(64);
    private final Http json = http.with("Content-Type", "application/json").with("Accept", "application/json");

    @ParameterizedTest
    @EnumSource(
            value = Digest.Algorithm.class,
            names = {"MD5", "SHA1", "SHA256"})
    void aBlobIsCheckedAgainstItsHashAndNeedsNoEvent(Digest.Algorithm algorithm) {
        String path = base + "/cas/" + algorithm.of(OUTPUT).hex();
        assertThat(http.put(path, "other bytes").status()).isEqualTo(400);
        assertThat(Scratch.files(node.data.resolve("blobs").resolve(ns))).isEmpty();
        assertThat(http.put(path, OUTPUT).status()).isEqualTo(200);
        assertThat(http.get(path.replace("/cas/", "/some/instance/cas/")).bytes())
                .isEqualTo(OUTPUT);
        assertThat(http.get(base + "/cas/" + algorithm.of(new byte[0]).hex()).status())
                .isEqualTo(200);
        assertThat(client.list(Selector.ANY)).isEmpty();
    }

    @Test
    void aBlake3NameIsCheckedServedVerifiedAndRestored() throws IOException {
        String abc = "6437b3ac38465133ffb63b75273a8db548c558465d79db03fd359c6cd5bd9d85";
        String empty = "af1349b9f5f9a1a6a0404dea36dcc9499bcb25c9adc112b7cc9a93cae41f3262";
        json.put(action, "{\"stdoutDigest\":{\"hash\":\"" + abc + "\"},\"stderrDigest\":{\"hash\":\"" + empty + "\"}}");
        assertThat(http.put(base + "/cas/" + abc, "abd").status()).isEqualTo(400);
        assertThat(http.get(action).status()).isEqualTo(404);
        assertThat(http.put(base + "/cas/" + abc, "abc").status()).isEqualTo(200);
        assertThat(http.get(action).status()).isEqualTo(200);

        Path file = Scratch.files(node.data.resolve("blobs").resolve(ns)).get(0);
        Files.setLastModifiedTime(file, FileTime.fromMillis(0));
        assertThat(http.get(base + "/cas/" + abc).text()).as("hashed again").isEqualTo("abc");
        Path restored = Scratch.folder("restored");
        cli.run("restore", "--to", restored.toString()).ok();
        assertThat(restored.resolve("cas/64/" + abc)).hasContent("abc");
        Files.writeString(file, "abd");
        assertThat(http.get(action).status()).isEqualTo(404);
    }

    @Test
    void identicalUploadsAtOnceAllSucceedAndLeaveOneFile() throws Exception {
        assertThat(Parallel.run(64, i -> http.put(base + "/cas/" + HASH, OUTPUT).status()))
                .containsOnly(200);
        assertThat(Scratch.files(node.data.resolve("blobs").resolve(ns))).hasSize(1);
        assertThat(http.get(base + "/status").json().get("NumFiles").asLong()).isPositive();
    }

    @Test
    void zstdWorksInBothDirections() {
        Http packed = http.with("Content-Encoding", "zstd").with("Accept-Encoding", "gzip, zstd");
        assertThat(packed.put(base + "/cas/" + HASH, OUTPUT).status()).isEqualTo(400);
        assertThat(packed.put(base + "/cas/" + HASH, Zstd.compress(OUTPUT)).status())
                .isEqualTo(200);
        Http.Answer answer = packed.get(base + "/cas/" + HASH);
        assertThat(answer.header("Content-Encoding")).isEqualTo("zstd");
        assertThat(Zstd.decompress(answer.bytes(), OUTPUT.length)).isEqualTo(OUTPUT);
        assertThat(http.with("Accept-Encoding", "zstd;q=0")
                        .get(base + "/cas/" + HASH)
                        .bytes())
                .isEqualTo(OUTPUT);
        assertThat(packed.put(action, Zstd.compress(new byte[9_000_000])).status())
                .isEqualTo(413);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'outputFiles':[{'path':'a','digest':{'hash':'H','sizeBytes':'1500000'},'isExecutable':true}]}",
                "{'stderrDigest':{'hash':'H','sizeBytes':1500000}}",
                "{'out/a':{'csig':'H','size':1500000,'mode':493}}",
            })
    void anActionIsAHitOnlyWhileItsBlobsArePresent(String template) throws IOException {
        String record = template.replace('\'', '"').replace("\"H\"", '"' + HASH + '"');
        assertThat(json.put(action, record).status()).isEqualTo(200);
        assertThat(json.get(action).status()).isEqualTo(404);
        http.put(base + "/cas/" + HASH, OUTPUT);
        assertThat(json.get(action).text()).isEqualTo(record);

        json.put(action, record);
        Scratch.delete(node.data.resolve("blobs").resolve(ns));
        assertThat(json.get(action).status()).isEqualTo(404);
        assertThat(client.history(client.list(Selector.ANY)
                                .findFirst()
                                .orElseThrow()
                                .id())
                        .map(EventView::type))
                .endsWith("evict");
    }

    @Test
    void theFilesInATreeCountEvenWhenTheTreeComesLate() {
        byte[] tree = field(1, field(1, field(2, field(1, utf8(HASH)))));
        byte[] result = field(3, field(3, field(1, utf8(Digest.of(tree).hex()))));
        http.put(action, result);
        http.put(base + "/cas/" + Digest.of(tree).hex(), tree);
        assertThat(http.get(action).status()).isEqualTo(404);
        http.put(base + "/cas/" + HASH, OUTPUT);
        assertThat(http.get(action).bytes()).isEqualTo(result);
    }

    @Test
    void aResultIsGivenInTheFormThatIsAskedFor() {
        byte[] result = field(12, field(1, utf8("link")));
        http.put(action, result);
        String asJson = json.get(action).text();
        assertThat(asJson).isEqualTo("{\"outputSymlinks\":[{\"path\":\"link\"}]}");
        json.put(action, asJson);
        assertThat(http.get(action).bytes()).isEqualTo(result);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'outputFiles':[{'path':'/etc/passwd','contents':'eA=='}]}",
                "{'outputSymlinks':[{'path':'a/../../b'}]}",
                "{'..\\\\up':{'csig':'d41d8cd98f00b204e9800998ecf8427e'}}",
                "{'a':{'csig':'short'}}",
                "{'outputFiles':[{'path':'a'}]}",
                "{'outputFiles':7}",
                "[]",
            })
    void aMalformedResultIsRefused(String record) {
        assertThat(json.put(action, record.replace('\'', '"')).status()).isEqualTo(400);
        assertThat(client.list(Selector.ANY)).isEmpty();
    }

    @Test
    void aResultOfCountlessEmptyOutputsIsRefusedBeforeItIsParsed() {
        byte[] outputs = new byte[8_000_000];
        IntStream.range(0, outputs.length / 2).forEach(i -> outputs[2 * i] = 0x12);
        assertThat(http.put(action, outputs).at("/detail")).contains("more than 500000 fields");
    }

    /** A length-delimited protobuf field of under 128 bytes. */
    private static byte[] field(int number, byte[] value) {
        return ByteBuffer.allocate(value.length + 2)
                .put((byte) (number << 3 | 2))
                .put((byte) value.length)
                .put(value)
                .array();
    }
}
