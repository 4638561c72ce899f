package dev.cacheledger.acceptance.grpc;

import static dev.cacheledger.acceptance.fixture.Grpc.digestOf;
import static dev.cacheledger.acceptance.fixture.Grpc.nameOf;
import static dev.cacheledger.acceptance.fixture.Grpc.statusOf;
import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import com.google.protobuf.ByteString;
import com.google.protobuf.UnknownFieldSet;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Grpc;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.acceptance.fixture.Trouble;
import dev.cacheledger.model.Digest;
import dev.cacheledger.proto.reapi.BatchReadBlobsRequest;
import dev.cacheledger.proto.reapi.BatchReadBlobsResponse;
import dev.cacheledger.proto.reapi.BatchUpdateBlobsRequest;
import dev.cacheledger.proto.reapi.BatchUpdateBlobsResponse;
import dev.cacheledger.proto.reapi.FindMissingBlobsRequest;
import dev.cacheledger.proto.reapi.GetActionResultRequest;
import dev.cacheledger.proto.reapi.GetCapabilitiesRequest;
import dev.cacheledger.proto.reapi.GetTreeRequest;
import dev.cacheledger.proto.reapi.GetTreeResponse;
import dev.cacheledger.proto.reapi.HealthCheckRequest;
import dev.cacheledger.proto.reapi.HealthCheckResponse;
import dev.cacheledger.proto.reapi.QueryWriteStatusRequest;
import dev.cacheledger.proto.reapi.RequestMetadata;
import dev.cacheledger.proto.reapi.ServerCapabilities;
import dev.cacheledger.proto.reapi.UpdateActionResultRequest;
import dev.cacheledger.reapi.ActionResult;
import dev.cacheledger.reapi.BlobDigest;
import dev.cacheledger.reapi.FileNode;
import dev.cacheledger.reapi.OutputFile;
import dev.cacheledger.reapi.Subdirectories;
import io.grpc.CallOptions;
import io.grpc.Status.Code;
import io.grpc.stub.ClientCalls;
import java.io.IOException;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class CacheServicesIT {
    private static final byte[] OUTPUT = Scratch.bytes(1, 9000);
    private static final BlobDigest ACTION = digestOf(new byte[1]);

    private final TestNode node = Guarded.node();
    private final String ns = TestNode.newNamespace();
    private final Cli admin = node.cli(ns).with("CACHELEDGER_TOKEN", Guarded.token("admin"));

    @AutoClose
    private final Grpc nobody = Grpc.to(node);

    private final Grpc writer = as("writer");

    @Test
    void anyoneGetsTheCapabilitiesWhichSayWhoMayWrite() {
        ServerCapabilities told = capabilities(writer);
        assertThat(List.of(
                        told.getLowApiVersion().getMajor(),
                        told.getLowApiVersion().getMinor()))
                .containsExactly(2, 0);
        assertThat(told.getCache().getDigestFunctionsList()).contains(1, 9);
        assertThat(told.getCache().getSupportedCompressorsList()).containsExactly(1);
        assertThat(told.getCache().getSupportedBatchUpdateCompressorsList()).containsExactly(1);
        assertThat(told.getExecution().getExecEnabled()).isFalse();
        assertThat(Stream.of(writer, as("reader"), nobody)
                        .map(who -> capabilities(who).getCache().getUpdates().getUpdateEnabled()))
                .containsExactly(true, false, false);
        assertThat(writer.call(
                        "GetCapabilities",
                        GetCapabilitiesRequest.newBuilder().setInstanceName("No Such Name"),
                        ServerCapabilities.getDefaultInstance()))
                .as("an error would stop Bazel 4")
                .isEqualTo(told);
        assertThat(statusOf(() -> writer.call("Execute", new byte[0]))).isEqualTo(Code.UNIMPLEMENTED);
    }

    @Test
    void eachMethodAdmitsExactlyTheRolesThatItShould() {
        upload(writer, OUTPUT, new byte[0]);
        update(writer, ns, resultOf(OUTPUT));
        List<Consumer<Grpc>> reads = List.of(
                who -> get(who, ns),
                who -> who.missing(ns, List.of()),
                who -> download(who, List.of(), 0),
                who -> tree(who, digestOf(new byte[0]), 0, ""),
                who -> who.read(ns + "/blobs/" + nameOf(OUTPUT)),
                who -> who.call(
                        "QueryWriteStatus",
                        QueryWriteStatusRequest.newBuilder()
                                .setResourceName(ns + "/uploads/u/blobs/" + nameOf(OUTPUT))
                                .build()
                                .toByteArray()));
        List<Consumer<Grpc>> writes = List.of(
                who -> update(who, ns, new byte[0]),
                who -> upload(who, OUTPUT),
                who -> who.write(ns + "/uploads/u/blobs/" + nameOf(OUTPUT), OUTPUT));
        for (Consumer<Grpc> method :
                Stream.concat(reads.stream(), writes.stream()).toList()) {
            assertThat(Stream.of(
                                    nobody,
                                    as("mistyped"),
                                    nobody.bearing("cls_expired.x"),
                                    as("stranger"),
                                    as("reader"),
                                    writer)
                            .map(who -> statusOf(() -> method.accept(who))))
                    .containsExactly(
                            Code.UNAUTHENTICATED,
                            Code.UNAUTHENTICATED,
                            Code.UNAUTHENTICATED,
                            Code.PERMISSION_DENIED,
                            reads.contains(method) ? Code.OK : Code.PERMISSION_DENIED,
                            Code.OK);
        }
    }

    @Test
    void aResultHitsOnlyWithItsBlobsAndKeepsItsUnknownFields() {
        byte[] result = resultOf(OUTPUT);
        assertThat(update(writer, ns + "/linux/x64", result)).isEqualTo(result);
        assertThat(statusOf(() -> get(writer, ns + "/linux/x64"))).isEqualTo(Code.NOT_FOUND);

        upload(writer, OUTPUT);
        assertThat(get(writer, ns + "/linux/x64")).isEqualTo(result);
        assertThat(statusOf(() -> get(writer, ns))).as("another instance").isEqualTo(Code.NOT_FOUND);
        assertThat(node.http()
                        .bearing(Guarded.token("reader"))
                        .get("/bazel/" + ns + "/linux/x64/ac/" + ACTION.getHash())
                        .bytes())
                .isEqualTo(result);
    }

    @Test
    void aResultOfSconsIsAMiss() {
        upload(writer, OUTPUT);
        node.http()
                .bearing(Guarded.token("writer"))
                .put(
                        "/bazel/" + ns + "/ac/" + ACTION.getHash(),
                        "{\"a\":{\"csig\":\"" + Digest.of(OUTPUT).hex() + "\"}}");
        assertThat(statusOf(() -> get(writer, ns))).isEqualTo(Code.NOT_FOUND);
    }

    @Test
    void aScopesBlobsAndResultsAreItsOwn() {
        upload(as("pr"), OUTPUT);
        update(as("pr"), ns, resultOf(OUTPUT));
        assertThat(get(as("pr"), ns)).isNotEmpty();
        assertThat(statusOf(() -> get(writer, ns))).isEqualTo(Code.NOT_FOUND);
        assertThat(writer.missing(ns, List.of(digestOf(OUTPUT)))).hasSize(1);
    }

    @Test
    void aBatchHasAStatusForEachBlob() {
        byte[] text = "text ".repeat(1000).getBytes(UTF_8);
        BlobDigest malformed = BlobDigest.newBuilder().setHash("xyz").build();
        BatchUpdateBlobsRequest.Builder batch =
                BatchUpdateBlobsRequest.newBuilder().setInstanceName(ns).setDigestFunction(1);
        batch.addRequestsBuilder().setDigest(digestOf(OUTPUT)).setData(ByteString.copyFrom(OUTPUT));
        batch.addRequestsBuilder().setDigest(ACTION).setData(ByteString.copyFromUtf8("x"));
        batch.addRequestsBuilder()
                .setDigest(digestOf(text))
                .setData(ByteString.copyFrom(Zstd.compress(text)))
                .setCompressor(1);
        batch.addRequestsBuilder().setDigest(malformed);
        assertThat(writer
                        .call("BatchUpdateBlobs", batch, BatchUpdateBlobsResponse.getDefaultInstance())
                        .getResponsesList()
                        .stream()
                        .map(item -> item.getStatus().getCode()))
                .containsExactly(0, 3, 0, 3);

        List<BlobDigest> asked = List.of(
                digestOf(text),
                ACTION,
                malformed,
                digestOf(new byte[0]),
                digestOf(text).toBuilder().setSizeBytes(9999).build());
        List<BatchReadBlobsResponse.Item> plain = download(writer, asked, 0);
        assertThat(plain.stream().map(item -> item.getStatus().getCode())).containsExactly(0, 5, 3, 0, 5);
        assertThat(plain.get(0).getData().toByteArray()).isEqualTo(text);
        BatchReadBlobsResponse.Item packed = download(writer, asked, 1).get(0);
        assertThat(packed.getCompressor()).isOne();
        assertThat(Zstd.decompress(packed.getData().toByteArray(), text.length)).isEqualTo(text);
    }

    @Test
    void whatIsPastALimitFailsAsAWhole() {
        int limit = (int) capabilities(writer).getCache().getMaxBatchTotalSizeBytes();
        byte[] largest = Scratch.bytes(2, limit);
        upload(writer, largest);
        assertThat(download(writer, List.of(digestOf(largest)), 0)
                        .get(0)
                        .getData()
                        .size())
                .isEqualTo(limit);
        assertThat(writer.missing(ns, Collections.nCopies(50_000, ACTION))).hasSize(50_000);

        Stream.<Runnable>of(
                        () -> upload(writer, largest, OUTPUT),
                        () -> download(writer, List.of(digestOf(largest), digestOf(OUTPUT)), 0),
                        () -> writer.missing(ns, Collections.nCopies(50_001, ACTION)),
                        () -> writer.missing(ns, Collections.nCopies(2_000_000, BlobDigest.getDefaultInstance())),
                        () -> writer.missing("No Namespace", List.of()),
                        () -> writer.call(
                                "FindMissingBlobs",
                                FindMissingBlobsRequest.newBuilder()
                                        .setInstanceName(ns)
                                        .setDigestFunction(2)
                                        .addBlobDigests(ACTION)
                                        .build()
                                        .toByteArray()),
                        () -> update(writer, ns, new byte[9 << 20]),
                        () -> ClientCalls.blockingUnaryCall(
                                writer.begin("FindMissingBlobs", CallOptions.DEFAULT.withCompression("gzip")),
                                new byte[9 << 20]),
                        () -> writer.call("FindMissingBlobs", new byte[] {10, 100}))
                .forEach(call -> assertThat(statusOf(call)).isEqualTo(Code.INVALID_ARGUMENT));
    }

    @Test
    void aCallGivesItsMemoryBackAndIsCounted() {
        List<BlobDigest> large =
                List.of(ACTION.toBuilder().setSizeBytes(3 << 20).build());
        for (long reserved = 0; reserved < Runtime.getRuntime().maxMemory(); reserved += 6 << 20) {
            assertThat(download(writer, large, 0)).hasSize(1);
        }
        assertThat(node.http().metric("cacheledger_grpc_calls_seconds_count", "BatchReadBlobs", "status=\"0\""))
                .isGreaterThan(100);
    }

    @Test
    void aMessageMayBeGzipped() throws IOException {
        byte[] request =
                GetCapabilitiesRequest.newBuilder().setInstanceName(ns).build().toByteArray();
        assertThat(ServerCapabilities.parseFrom(ClientCalls.blockingUnaryCall(
                        writer.begin("GetCapabilities", CallOptions.DEFAULT.withCompression("gzip")), request)))
                .isEqualTo(capabilities(writer));
    }

    @Test
    void aTreeComesInPagesWithoutItsMissingParts() {
        byte[] leaf = directory("leaf", new byte[0]);
        byte[] middle = directory("middle", leaf, directory("lost", OUTPUT));
        byte[] root = directory("root", middle, leaf);
        assertThat(statusOf(() -> tree(writer, digestOf(root), 0, ""))).isEqualTo(Code.NOT_FOUND);
        upload(writer, root, middle, leaf);

        List<GetTreeResponse> pages = tree(writer, digestOf(root), 3, "");
        assertThat(pages.stream()
                        .flatMap(page -> page.getDirectoriesList().stream())
                        .map(ByteString::toByteArray))
                .containsExactly(root, middle, leaf, new byte[0]);
        assertThat(pages.get(1).getNextPageToken()).isEmpty();
        assertThat(tree(writer, digestOf(root), 3, pages.get(0).getNextPageToken()))
                .containsExactly(pages.get(1));
    }

    @Test
    void requestMetadataGivesTheRunAndTheTargetOfEachAction() throws IOException {
        upload(writer, OUTPUT);
        statusOf(() -> get(about("one", "//app:lib", "Javac"), ns));
        update(about("one", "//app:lib", "Javac"), ns, resultOf(OUTPUT));
        get(about("one", "//app:" + "é".repeat(200), "Javac"), ns);
        update(about("two", "//app:lib", "Javac"), ns, new byte[0]);

        assertThat(admin.run("runs", "one", "--targets").ok().out())
                .containsPattern("Javac +0 +1 +//app:lib\nJavac +1 +0 +//app:é{125}\n");
        assertThat(admin.run("runs", "one", "--json").ok().json().get("labels"))
                .as("the job's own labels")
                .isEmpty();
        assertThat(admin.run("conflicts").ok().out()).contains("//app:lib");
        admin.run("invalidate", "--label", "mnemonic=GoCompile").ok();
        assertThat(statusOf(() -> get(writer, ns))).isEqualTo(Code.OK);
        admin.run("invalidate", "--label", "mnemonic=Javac").ok();
        assertThat(statusOf(() -> get(writer, ns))).isEqualTo(Code.NOT_FOUND);
    }

    @Test
    void aSessionKeepsItsRunAndBrokenMetadataRefusesNothing() {
        String session = node.http()
                .bearing(Guarded.token("writer"))
                .post("/v1/sessions", "{'run':'job-7'}")
                .at("/token");
        update(about("invocation", "//app", "Javac").bearing(session), ns, new byte[0]);
        assertThat(admin.run("runs", "job-7", "--writes").ok().out()).contains("wins");
        assertThat(get(writer.with("build.bazel.remote.execution.v2.requestmetadata-bin", "\n\177"), ns))
                .isEmpty();
    }

    @Test
    void aNodeThatIsNotReadyGivesItsCapabilitiesAndMisses() throws Exception {
        HealthCheckRequest.Builder check = HealthCheckRequest.newBuilder();
        assertThat(nobody.call("Check", check, HealthCheckResponse.getDefaultInstance())
                        .getStatus())
                .isOne();
        try (Trouble.Staged staged = Trouble.NOT_READY.stage();
                Grpc unready = Grpc.to(staged.node()).bearing(staged.token())) {
            assertThat(unready.call("Check", check, HealthCheckResponse.getDefaultInstance())
                            .getStatus())
                    .isEqualTo(2);
            assertThat(capabilities(unready)).isEqualTo(capabilities(writer));
            assertThat(statusOf(() -> get(unready, ns))).isEqualTo(Code.NOT_FOUND);
            assertThat(statusOf(() -> update(unready, ns, new byte[0]))).isEqualTo(Code.UNAVAILABLE);
        }
    }

    private Grpc as(String name) {
        return nobody.bearing(Guarded.token(name));
    }

    private Grpc about(String invocation, String target, String mnemonic) {
        return writer.with(
                "build.bazel.remote.execution.v2.requestmetadata-bin",
                RequestMetadata.newBuilder()
                        .setToolInvocationId(invocation)
                        .setTargetId(target)
                        .setActionMnemonic(mnemonic)
                        .build()
                        .toByteString()
                        .toString(ISO_8859_1));
    }

    private ServerCapabilities capabilities(Grpc who) {
        return who.call(
                "GetCapabilities",
                GetCapabilitiesRequest.newBuilder().setInstanceName(ns),
                ServerCapabilities.getDefaultInstance());
    }

    private static byte[] get(Grpc who, String instance) {
        return who.call(
                "GetActionResult",
                GetActionResultRequest.newBuilder()
                        .setInstanceName(instance)
                        .setActionDigest(ACTION)
                        .build()
                        .toByteArray());
    }

    private static byte[] update(Grpc who, String instance, byte[] result) {
        return who.call(
                "UpdateActionResult",
                UpdateActionResultRequest.newBuilder()
                        .setInstanceName(instance)
                        .setActionDigest(ACTION)
                        .setActionResult(ByteString.copyFrom(result))
                        .build()
                        .toByteArray());
    }

    private void upload(Grpc who, byte[]... blobs) {
        BatchUpdateBlobsRequest.Builder batch =
                BatchUpdateBlobsRequest.newBuilder().setInstanceName(ns);
        Stream.of(blobs)
                .forEach(blob ->
                        batch.addRequestsBuilder().setDigest(digestOf(blob)).setData(ByteString.copyFrom(blob)));
        assertThat(who.call("BatchUpdateBlobs", batch, BatchUpdateBlobsResponse.getDefaultInstance())
                        .getResponsesList())
                .hasSize(blobs.length)
                .allMatch(item -> item.getStatus().getCode() == 0);
    }

    private List<BatchReadBlobsResponse.Item> download(Grpc who, List<BlobDigest> digests, int compressor) {
        return who.call(
                        "BatchReadBlobs",
                        BatchReadBlobsRequest.newBuilder()
                                .setInstanceName(ns)
                                .addAllDigests(digests)
                                .addAcceptableCompressors(compressor),
                        BatchReadBlobsResponse.getDefaultInstance())
                .getResponsesList();
    }

    private List<GetTreeResponse> tree(Grpc who, BlobDigest root, int pageSize, String token) {
        return who.stream(
                        "GetTree",
                        GetTreeRequest.newBuilder()
                                .setInstanceName(ns)
                                .setRootDigest(root)
                                .setPageSize(pageSize)
                                .setPageToken(token),
                        GetTreeResponse.getDefaultInstance())
                .toList();
    }

    private static byte[] directory(String name, byte[]... children) {
        return Subdirectories.newBuilder()
                .addAllDirectories(Stream.of(children)
                        .map(child -> FileNode.newBuilder()
                                .setName(name)
                                .setDigest(digestOf(child))
                                .build())
                        .toList())
                .build()
                .toByteArray();
    }

    /** With a field that the server does not know. */
    private static byte[] resultOf(byte[] output) {
        UnknownFieldSet properties = UnknownFieldSet.newBuilder()
                .addField(
                        15,
                        UnknownFieldSet.Field.newBuilder()
                                .addLengthDelimited(ByteString.copyFromUtf8("mode"))
                                .build())
                .build();
        return ActionResult.newBuilder()
                .addOutputFiles(OutputFile.newBuilder()
                        .setPath("out")
                        .setDigest(digestOf(output))
                        .setUnknownFields(properties))
                .build()
                .toByteArray();
    }
}
