package dev.cacheledger.acceptance.grpc;

import static dev.cacheledger.acceptance.fixture.Grpc.digestOf;
import static dev.cacheledger.acceptance.fixture.Grpc.nameOf;
import static dev.cacheledger.acceptance.fixture.Grpc.statusOf;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import com.github.luben.zstd.ZstdInputStreamNoFinalizer;
import com.google.protobuf.ByteString;
import dev.cacheledger.acceptance.fixture.Grpc;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.model.Digest;
import dev.cacheledger.proto.reapi.QueryWriteStatusRequest;
import dev.cacheledger.proto.reapi.QueryWriteStatusResponse;
import dev.cacheledger.proto.reapi.ReadRequest;
import dev.cacheledger.proto.reapi.WriteRequest;
import io.grpc.Status.Code;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ByteStreamIT extends NodeTest {
    private static final byte[] BLOB = Scratch.bytes(1, 2_500_000);

    @AutoClose
    private final Grpc grpc = Grpc.to(node);

    private final String upload = ns + "/uploads/any-uuid/blobs/" + nameOf(BLOB);
    private final String download = ns + "/blobs/" + nameOf(BLOB);

    @Test
    void aBlobIsSharedWithHttpInBothDirections() {
        assertThat(grpc.write(ns + "/some/instance/uploads/u/blobs/" + nameOf(BLOB) + "/the/client's/own", BLOB))
                .isEqualTo(BLOB.length);
        assertThat(http.get("/bazel/" + ns + "/cas/" + Digest.of(BLOB).hex()).bytes())
                .isEqualTo(BLOB);

        http.put("/bazel/" + ns + "/cas/" + Digest.of(utf8("abc")).hex(), "abc");
        assertThat(grpc.read(ns + "/blobs/" + nameOf(utf8("abc")))).asString().isEqualTo("abc");
        assertThat(statusOf(() -> grpc.read("elsewhere/blobs/" + nameOf(BLOB)))).isEqualTo(Code.NOT_FOUND);
        assertThat(statusOf(() -> grpc.read(ns + "/blobs/" + Digest.of(BLOB).hex() + "/7")))
                .as("another size")
                .isEqualTo(Code.NOT_FOUND);
    }

    @Test
    void anEmptyInstanceIsTheDefaultNamespaceEvenAfterASlash() {
        grpc.write("/uploads/u/blobs/" + nameOf(utf8(ns)), utf8(ns));
        assertThat(Stream.of("/blobs/", "blobs/", "default/blobs/")
                        .map(start -> new String(grpc.read(start + nameOf(utf8(ns))), UTF_8)))
                .containsOnly(ns);
    }

    @Test
    void aBlake3NameHasItsOwnSegment() {
        String abc = "blobs/blake3/6437b3ac38465133ffb63b75273a8db548c558465d79db03fd359c6cd5bd9d85/3";
        assertThat(statusOf(() -> grpc.write(ns + "/uploads/u/" + abc, utf8("abd"))))
                .isEqualTo(Code.INVALID_ARGUMENT);
        grpc.write(ns + "/uploads/u/" + abc, utf8("abc"));
        assertThat(grpc.read(ns + "/" + abc)).asString().isEqualTo("abc");
    }

    @Test
    void aWriteOfABlobThatExistsEndsAtOnce() {
        QueryWriteStatusRequest.Builder query =
                QueryWriteStatusRequest.newBuilder().setResourceName(upload);
        assertThat(grpc.call("QueryWriteStatus", query, QueryWriteStatusResponse.getDefaultInstance()))
                .isEqualTo(QueryWriteStatusResponse.getDefaultInstance());
        grpc.write(upload, BLOB);

        assertThat(grpc.write(Stream.of(part(upload, 0, 10)))).isEqualTo(BLOB.length);
        assertThat(grpc.write(Stream.of(part(packed(upload), 0, 10)))).isEqualTo(-1);
        assertThat(grpc.call("QueryWriteStatus", query, QueryWriteStatusResponse.getDefaultInstance()))
                .isEqualTo(QueryWriteStatusResponse.newBuilder()
                        .setCommittedSize(BLOB.length)
                        .setComplete(true)
                        .build());
    }

    @Test
    void compressedWritesCountCompressedBytesAndCompressedReadsPlainOnes() throws IOException {
        byte[] zstd = Zstd.compress(BLOB);
        assertThat(grpc.write(packed(upload), zstd)).isEqualTo(zstd.length);
        assertThat(grpc.read(download)).isEqualTo(BLOB);

        ReadRequest.Builder read =
                ReadRequest.newBuilder().setResourceName(packed(download)).setReadOffset(1_000_000);
        assertThat(unpack(grpc.read(read))).isEqualTo(Arrays.copyOfRange(BLOB, 1_000_000, BLOB.length));
        assertThat(statusOf(() -> grpc.read(read.setReadLimit(1)))).isEqualTo(Code.INVALID_ARGUMENT);
    }

    @Test
    void aReadTakesAnOffsetAndALimit() {
        grpc.write(upload, BLOB);
        ReadRequest.Builder read = ReadRequest.newBuilder().setResourceName(download);
        assertThat(grpc.read(read.setReadOffset(7).setReadLimit(300_000)))
                .isEqualTo(Arrays.copyOfRange(BLOB, 7, 300_007));
        assertThat(grpc.read(read.setReadOffset(BLOB.length))).isEmpty();
        assertThat(statusOf(() -> grpc.read(read.setReadOffset(BLOB.length + 1))))
                .isEqualTo(Code.OUT_OF_RANGE);
    }

    @Test
    void theEmptyBlobAlwaysExistsAndCompressesToAFrame() throws IOException {
        String empty = ns + "/blobs/" + nameOf(new byte[0]);
        assertThat(grpc.read(empty)).isEmpty();
        assertThat(grpc.read(packed(empty))).isNotEmpty();
        assertThat(unpack(grpc.read(packed(empty)))).isEmpty();
        assertThat(grpc.missing(ns, List.of(digestOf(new byte[0])))).isEmpty();
    }

    @Test
    void aWrongWriteIsRefusedAndLeavesNothing() {
        int half = BLOB.length / 2;
        Map<String, Runnable> wrong = Map.of(
                "other bytes", () -> grpc.write(upload, Scratch.bytes(2, BLOB.length)),
                "another size", () -> grpc.write(upload + "0", BLOB),
                "too many bytes", () -> grpc.write(ns + "/uploads/u/blobs/" + nameOf(utf8("a")), BLOB),
                "another name",
                        () -> grpc.write(Stream.of(
                                part(upload, 0, half),
                                part(upload + "/x", half, BLOB.length).setFinishWrite(true))),
                "a gap",
                        () -> grpc.write(Stream.of(
                                part(upload, 0, half),
                                part("", half, BLOB.length)
                                        .setWriteOffset(half + 1)
                                        .setFinishWrite(true))),
                "no finish", () -> grpc.write(Stream.of(part(upload, 0, BLOB.length))),
                "no message", () -> grpc.write(Stream.of()),
                "not zstd", () -> grpc.write(packed(upload), BLOB),
                "another compressor", () -> grpc.write(packed(upload).replace("zstd", "brotli"), BLOB),
                "a name to read", () -> grpc.write(download, BLOB));
        wrong.forEach((fault, write) -> assertThat(statusOf(write)).as(fault).isEqualTo(Code.INVALID_ARGUMENT));
        assertThat(Scratch.files(node.data.resolve("blobs").resolve(ns))).isEmpty();
        assertThat(staged()).isEmpty();
    }

    @Test
    void aCancelledWriteLeavesNothing() {
        Stream<WriteRequest.Builder> messages = Stream.of(0, 1).map(step -> {
            if (step == 1) {
                Awaitility.await().until(() -> !staged().isEmpty());
                throw new CancellationException();
            }
            return part(upload, 0, 2_000_000);
        });
        assertThat(statusOf(() -> grpc.write(messages))).isEqualTo(Code.CANCELLED);
        Awaitility.await().until(() -> staged().isEmpty());
        assertThat(grpc.missing(ns, List.of(digestOf(BLOB)))).hasSize(1);
    }

    private List<Path> staged() {
        return Scratch.files(node.data.resolve("staging"));
    }

    private static WriteRequest.Builder part(String name, int from, int to) {
        return WriteRequest.newBuilder()
                .setResourceName(name)
                .setWriteOffset(from)
                .setData(ByteString.copyFrom(BLOB, from, to - from));
    }

    private static String packed(String name) {
        return name.replace("/blobs/", "/compressed-blobs/zstd/");
    }

    private static byte[] unpack(byte[] zstd) throws IOException {
        try (InputStream in = new ZstdInputStreamNoFinalizer(new ByteArrayInputStream(zstd))) {
            return in.readAllBytes();
        }
    }
}
