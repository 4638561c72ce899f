package dev.cacheledger.protocol.bazel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.DynamicMessage;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Message;
import com.google.protobuf.util.JsonFormat;
import dev.cacheledger.ledger.StrictJson;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The body of an {@code ac/} entry, checked.
 *
 * @param result null for SCons's form, which is no ActionResult
 * @param files the output files, stdout and stderr
 * @param trees blobs that list further files
 */
record ActionRecord(Form form, @Nullable Message result, List<Digest> files, List<Digest> trees) {
    enum Form {
        PROTOBUF,
        JSON,
        /** Each path mapped to {@code {csig, size, mode}}. */
        SCONS
    }

    /** No protobuf of an ActionResult starts with a brace, so the body shows its form even if its headers do not. */
    static ActionRecord parse(byte[] body, boolean saidToBeJson) {
        try {
            if (!saidToBeJson && (body.length == 0 || body[0] != '{')) {
                return of(Form.PROTOBUF, Messages.parse(Messages.ACTION_RESULT, body));
            }
            Messages.checkFields(IntStream.range(0, body.length)
                    .filter(i -> body[i] == ',' || body[i] == '{')
                    .count());
            JsonNode json = StrictJson.read(body, JsonNode.class);
            if (json.isObject() && json.valueStream().anyMatch(value -> value.has("csig"))) {
                return ofScons(json);
            }
            DynamicMessage.Builder result = DynamicMessage.newBuilder(Messages.ACTION_RESULT);
            JsonFormat.parser().ignoringUnknownFields().merge(json.toString(), result);
            return of(Form.JSON, result.build());
        } catch (InvalidProtocolBufferException e) {
            throw new BadInput("body", "is not an ActionResult");
        }
    }

    /** The files that a Tree lists. */
    static List<Digest> filesIn(InputStream tree) throws IOException {
        try {
            Message parsed = Messages.parse(Messages.TREE, tree.readAllBytes());
            return Stream.concat(Messages.in(parsed, "root"), Messages.in(parsed, "children"))
                    .flatMap(directory -> Messages.in(directory, "files"))
                    .map(file -> required(file, "digest"))
                    .toList();
        } catch (InvalidProtocolBufferException e) {
            throw new BadInput("treeDigest", "does not name a Tree");
        }
    }

    /** An ActionResult in the other of its two forms. */
    byte[] converted() throws InvalidProtocolBufferException {
        Message message = requireNonNull(result);
        return form == Form.JSON
                ? message.toByteArray()
                : JsonFormat.printer()
                        .omittingInsignificantWhitespace()
                        .print(message)
                        .getBytes(UTF_8);
    }

    private static ActionRecord of(Form form, Message result) {
        Stream.of(
                        "output_files",
                        "output_symlinks",
                        "output_file_symlinks",
                        "output_directory_symlinks",
                        "output_directories")
                .flatMap(field -> Messages.in(result, field))
                .forEach(output -> checkPath((String) Messages.get(output, "path")));
        List<Digest> files = Stream.concat(
                        Messages.in(result, "output_files")
                                .filter(file -> ((ByteString) Messages.get(file, "contents")).isEmpty())
                                .map(file -> required(file, "digest")),
                        Stream.of("stdout_digest", "stderr_digest")
                                .flatMap(field -> Messages.in(result, field))
                                .map(Messages::digest))
                .toList();
        List<Digest> trees = Messages.in(result, "output_directories")
                .map(directory -> required(directory, "tree_digest"))
                .toList();
        return new ActionRecord(form, result, files, trees);
    }

    private static ActionRecord ofScons(JsonNode json) {
        List<Digest> files = new ArrayList<>();
        json.forEachEntry((path, target) -> {
            checkPath(path);
            files.add(Digest.ofHex("csig", target.path("csig").asText()));
        });
        return new ActionRecord(Form.SCONS, null, files, List.of());
    }

    private static Digest required(Message message, String field) {
        return Messages.in(message, field)
                .map(Messages::digest)
                .findFirst()
                .orElseThrow(() -> new BadInput(field, "is missing"));
    }

    private static void checkPath(String path) {
        List<String> segments = List.of(path.split("[/\\\\]", -1));
        boolean absolute = (segments.size() > 1 && segments.get(0).isEmpty())
                || (segments.size() > 1 && segments.get(0).matches("[A-Za-z]:"));
        if (absolute || segments.contains("..") || path.indexOf('\0') >= 0) {
            throw new BadInput("path", Text.quote(path) + " must be relative, and stay inside the workspace");
        }
    }
}
