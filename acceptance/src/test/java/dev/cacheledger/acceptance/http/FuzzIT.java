package dev.cacheledger.acceptance.http;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import com.google.protobuf.ByteString;
import com.google.protobuf.Message;
import dev.cacheledger.acceptance.fixture.Grpc;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.Mutator;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Terms;
import dev.cacheledger.files.TextFiles;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Text;
import dev.cacheledger.proto.actions.DownloadRequest;
import dev.cacheledger.proto.reapi.BatchReadBlobsRequest;
import dev.cacheledger.proto.reapi.BatchUpdateBlobsRequest;
import dev.cacheledger.proto.reapi.FindMissingBlobsRequest;
import dev.cacheledger.proto.reapi.GetActionResultRequest;
import dev.cacheledger.proto.reapi.GetTreeRequest;
import dev.cacheledger.proto.reapi.ReadRequest;
import dev.cacheledger.proto.reapi.RequestMetadata;
import dev.cacheledger.proto.reapi.UpdateActionResultRequest;
import dev.cacheledger.proto.reapi.WriteRequest;
import dev.cacheledger.reapi.ActionResult;
import dev.cacheledger.reapi.BlobDigest;
import dev.cacheledger.wire.EventFiles;
import io.grpc.Status;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.junit.jupiter.api.Test;

/** Damaged requests get an answer or a reason, and never a 500 or silence. {@code -Dmutations} and {@code -Dseed} give a longer run, or another. */
class FuzzIT {
    private static final byte[] BLOB = "abc".getBytes(UTF_8);
    private static final String ADMIN = Guarded.token("admin");
    private static final byte[] RESULT = ActionResult.newBuilder()
            .setStdoutDigest(Grpc.digestOf(BLOB))
            .build()
            .toByteArray();

    private final Mutator mutator = Mutator.seeded();
    private final TestNode node = Guarded.node();
    private final String ns = TestNode.newNamespace();
    private final List<String> faults = new ArrayList<>();

    /** The pieces are the path, each header's value, and the body. */
    private record Request(String method, List<String> headers, List<String> pieces) {}

    @Test
    void overHttp() throws IOException {
        List<Request> requests = validRequests();
        Set<String> statuses = new HashSet<>();
        for (Request valid : requests) {
            assertThat(send(valid, valid.pieces))
                    .as("%s", valid)
                    .startsWith("HTTP/1.1 20")
                    .doesNotContain("X-Ledger-Refused");
        }
        for (Request valid : requests) {
            for (int i = 0; i < Mutator.TIMES; i++) {
                List<String> pieces = new ArrayList<>(valid.pieces);
                int which = mutator.random()
                        .nextInt(pieces.size() - (pieces.get(pieces.size() - 1).isEmpty() ? 1 : 0));
                pieces.set(which, mutator.mutate(pieces.get(which)));
                String answer = send(valid, pieces);
                statuses.add(answer.replaceFirst("(?s)\\S+ (\\d+).*", "$1"));
                if (!answer.matches("(?s)HTTP/1.[01] (2..|404|4.. .*\r\n\r\n.).*")
                        || answer.contains("X-Ledger-Refused: 5")) {
                    faults.add(valid.method + " " + Text.quote(valid.pieces.get(0)) + " with "
                            + Text.escape(pieces.get(which).replaceAll("(.)\\1{99,}", "$1...")) + ": "
                            + Text.quote(answer));
                }
            }
        }
        assertThat(faults).isEmpty();
        assertThat(statuses).contains("200", "400", "401", "404");
    }

    @Test
    void overGrpc() {
        BlobDigest digest = Grpc.digestOf(BLOB);
        ByteString packed = ByteString.copyFrom(Zstd.compress(BLOB));
        String upload = ns + "/uploads/u/compressed-blobs/zstd/" + Grpc.nameOf(BLOB);
        Map<String, Message.Builder> calls = new LinkedHashMap<>();
        calls.put(
                "Write",
                WriteRequest.newBuilder()
                        .setResourceName(upload)
                        .setData(packed)
                        .setFinishWrite(true));
        calls.put("QueryWriteStatus", ReadRequest.newBuilder().setResourceName(upload));
        calls.put(
                "Read",
                ReadRequest.newBuilder()
                        .setResourceName(ns + "/blobs/" + Grpc.nameOf(BLOB))
                        .setReadOffset(1)
                        .setReadLimit(1));
        calls.put(
                "BatchUpdateBlobs",
                BatchUpdateBlobsRequest.newBuilder()
                        .setInstanceName(ns)
                        .addRequests(BatchUpdateBlobsRequest.Item.newBuilder()
                                .setDigest(digest)
                                .setData(packed)
                                .setCompressor(1)));
        calls.put(
                "BatchReadBlobs",
                BatchReadBlobsRequest.newBuilder()
                        .setInstanceName(ns)
                        .addDigests(digest)
                        .addAcceptableCompressors(1));
        calls.put(
                "FindMissingBlobs",
                FindMissingBlobsRequest.newBuilder()
                        .setInstanceName(ns)
                        .addBlobDigests(digest)
                        .setDigestFunction(1));
        calls.put(
                "GetTree",
                GetTreeRequest.newBuilder()
                        .setInstanceName(ns)
                        .setRootDigest(Grpc.digestOf(new byte[0]))
                        .setPageSize(5));
        calls.put(
                "UpdateActionResult",
                UpdateActionResultRequest.newBuilder()
                        .setInstanceName(ns)
                        .setActionDigest(digest)
                        .setActionResult(ByteString.copyFrom(RESULT)));
        calls.put(
                "GetActionResult",
                GetActionResultRequest.newBuilder().setInstanceName(ns).setActionDigest(digest));
        String metadata = text(RequestMetadata.newBuilder()
                .setToolInvocationId("run")
                .setActionMnemonic("Javac")
                .setTargetId("//a:b")
                .build()
                .toByteArray());
        try (Grpc grpc = Grpc.to(node).bearing(ADMIN)) {
            calls.forEach((method, request) -> {
                byte[] valid = request.build().toByteArray();
                grpc.call(method, valid);
                for (int i = 0; i < Mutator.TIMES; i++) {
                    String header = i % 4 == 0 ? mutator.mutate(metadata) : metadata;
                    byte[] body = i % 4 == 0 ? valid : mutator.mutate(valid);
                    Status.Code code =
                            Grpc.statusOf(() -> grpc.with("build.bazel.remote.execution.v2.requestmetadata-bin", header)
                                    .call(method, body));
                    if (!code.name().matches("OK|INVALID_ARGUMENT|NOT_FOUND|OUT_OF_RANGE")) {
                        faults.add(method + " " + HexFormat.of().formatHex(body) + ": " + code);
                    }
                }
            });
        }
        assertThat(faults).isEmpty();
    }

    /** Most of an Avro file is its schema, so the events are damaged as often as the rest. */
    @Test
    void asAnImport() throws IOException {
        Key key = Key.of(Namespace.DEFAULT, "k");
        Content content = new Content(Digest.of(BLOB), BLOB.length, Bytes.of(BLOB), List.of(), Map.of("a", "b"));
        String valid = text(EventFiles.write(Stream.of(
                        new Insert(key, content, Terms.DEFAULT),
                        Invalidate.of(key.namespace(), Selector.ANY.withWriter("w"), "why"))
                .map(change -> new Event(change.kind().name(), Author.of("w"), change, Instant.ofEpochSecond(1)))
                .toList()));
        int events = valid.indexOf("INSERT", valid.lastIndexOf("]}"));
        try (TestNode own = new TestNode("").start()) {
            Set<Integer> statuses = new HashSet<>();
            for (int i = 0; i < 2 * Mutator.TIMES; i++) {
                int from = i % 2 * events;
                String file = valid.substring(0, from) + mutator.mutate(valid.substring(from));
                statuses.add(own.http()
                        .send("POST", "/v1/admin/import/events", file.getBytes(ISO_8859_1))
                        .status());
            }
            assertThat(statuses).containsOnly(200, 400);
            own.cli("default").run("verify").ok();
        }
    }

    private List<Request> validRequests() throws IOException {
        Http http = node.http().bearing(ADMIN);
        String api = "/v1/ns/" + ns;
        String actions = "/actions/" + ns;
        http.put(api + "/value?part.key=other", BLOB);
        Map<String, String> words = new LinkedHashMap<>();
        words.put("$ID", http.put(api + "/value?part.key=plain", BLOB).at("/id"));
        words.put("$NOW", Instant.now().toString());
        words.put("$ENTRIES", http.get(api + "/entries?limit=1").at("/next"));
        words.put("$EVENTS", http.get(api + "/events?limit=1").at("/next"));
        words.put("$SESSION", http.post("/v1/sessions", "{}").at("/token"));
        words.put(
                "$RESERVATION",
                http.post(actions + "/_apis/artifactcache/caches", "{'key':'a','version':'v'}")
                        .at("/cacheId"));
        words.put(
                "$UPLOAD",
                http.with("Content-Type", "application/json")
                        .post(
                                actions + "/twirp/github.actions.results.api.v1.CacheService/CreateCacheEntry",
                                "{'key':'b','version':'v'}")
                        .at("/signed_upload_url")
                        .replace(node.url().toString(), ""));
        words.put(
                "$NARINFO",
                "StorePath: /nix/store/" + "0".repeat(32) + "-a\nURL: nar/" + "0".repeat(52)
                        + ".nar.xz\nNarSize: 3\nReferences: \n");
        words.put(
                "$TWIRP",
                text(DownloadRequest.newBuilder()
                        .setKey("k")
                        .addRestoreKeys("a")
                        .setVersion("v")
                        .build()
                        .toByteArray()));
        words.put("$RESULT", text(RESULT));
        words.put("$ZSTD", text(Zstd.compress(BLOB)));
        words.put("$TAR", text(tar()));
        List<Request> requests = new ArrayList<>();
        for (TextFiles.Line line : TextFiles.lines(Path.of("src/test/resources/valid-requests.txt"))) {
            String[] halves = line.text()
                    .replaceFirst("/f\\b", "/" + ns)
                    .replace("HASH", Digest.of(BLOB).hex())
                    .replace("LONG", Digest.Algorithm.SHA512.of(BLOB).hex())
                    .split(" < ", 2);
            List<String[]> head = Stream.of(halves[0].split(" \\| ", -1))
                    .map(part -> part.split(":? ", 2))
                    .toList();
            requests.add(new Request(
                    head.get(0)[0],
                    head.stream().skip(1).map(header -> header[0]).toList(),
                    Stream.concat(head.stream().map(part -> part[1]), Stream.of(halves.length > 1 ? halves[1] : ""))
                            .map(piece -> Pattern.compile("\\$[A-Z]+")
                                    .matcher(piece)
                                    .replaceAll(word -> Matcher.quoteReplacement(words.get(word.group()))))
                            .toList()));
        }
        return requests;
    }

    /** On a socket, since a client would refuse to send most of these. A line break would end the head, so it stays out of it. */
    private String send(Request request, List<String> pieces) throws IOException {
        String body = pieces.get(pieces.size() - 1);
        List<String> head = new ArrayList<>(List.of(
                request.method + " " + pieces.get(0) + " HTTP/1.1",
                "Host: localhost",
                "Connection: close",
                "Content-Length: " + body.length()));
        IntStream.range(0, request.headers.size())
                .forEach(i -> head.add(request.headers.get(i) + ": " + pieces.get(i + 1)));
        if (!request.headers.contains("Authorization")) {
            head.add("Authorization: Bearer " + ADMIN);
        }
        try (Socket socket = node.http().raw("")) {
            socket.getOutputStream()
                    .write((head.stream()
                                            .map(line -> line.replace("\n", "") + "\r\n")
                                            .collect(Collectors.joining()) + "\r\n" + body)
                            .getBytes(ISO_8859_1));
            return text(socket.getInputStream().readAllBytes());
        } catch (SocketTimeoutException e) {
            return "silence";
        }
    }

    private static byte[] tar() throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (TarArchiveOutputStream tar = new TarArchiveOutputStream(new GZIPOutputStream(bytes))) {
            TarArchiveEntry entry = new TarArchiveEntry("METADATA");
            entry.setModTime(0);
            entry.setSize(BLOB.length);
            tar.putArchiveEntry(entry);
            tar.write(BLOB);
            tar.closeArchiveEntry();
        }
        return bytes.toByteArray();
    }

    private static String text(byte[] bytes) {
        return new String(bytes, ISO_8859_1);
    }
}
