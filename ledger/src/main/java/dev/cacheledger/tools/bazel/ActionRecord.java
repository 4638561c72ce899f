package dev.cacheledger.tools.bazel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.util.JsonFormat;
import dev.cacheledger.ledger.StrictJson;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import dev.cacheledger.reapi.ActionResult;
import dev.cacheledger.reapi.BlobDigest;
import dev.cacheledger.reapi.OutputDirectory;
import dev.cacheledger.reapi.OutputFile;
import dev.cacheledger.reapi.OutputSymlink;
import dev.cacheledger.reapi.Tree;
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
record ActionRecord(Form form, @Nullable ActionResult result, List<Digest> files, List<Digest> trees) {
    enum Form {
        PROTOBUF,
        JSON,
        /** Each path mapped to {@code {csig, size, mode}}. */
        SCONS
    }

    /** No protobuf of an ActionResult starts with a brace, so the body shows its form even if its headers do not. */
    static ActionRecord parse(byte[] body, ActionCache.Encoding declared) {
        try {
            if (declared == ActionCache.Encoding.PROTOBUF && (body.length == 0 || body[0] != '{')) {
                return of(Form.PROTOBUF, ActionResult.parseFrom(FieldLimit.check(ActionResult.getDescriptor(), body)));
            }
            FieldLimit.check(IntStream.range(0, body.length)
                    .filter(i -> body[i] == ',' || body[i] == '{')
                    .count());
            JsonNode json = StrictJson.read(body, JsonNode.class);
            if (json.isObject() && json.valueStream().anyMatch(value -> value.has("csig"))) {
                return ofScons(json);
            }
            ActionResult.Builder result = ActionResult.newBuilder();
            JsonFormat.parser().ignoringUnknownFields().merge(json.toString(), result);
            return of(Form.JSON, result.build());
        } catch (InvalidProtocolBufferException e) {
            throw new BadInput("body", "is not an ActionResult");
        }
    }

    /** The files that a Tree lists. */
    static List<Digest> filesIn(InputStream tree) throws IOException {
        try {
            Tree parsed = Tree.parseFrom(FieldLimit.check(Tree.getDescriptor(), tree.readAllBytes()));
            return Stream.concat(Stream.of(parsed.getRoot()), parsed.getChildrenList().stream())
                    .flatMap(directory -> directory.getFilesList().stream())
                    .map(file -> digest("digest", file.hasDigest() ? file.getDigest() : null))
                    .toList();
        } catch (InvalidProtocolBufferException e) {
            throw new BadInput("treeDigest", "does not name a Tree");
        }
    }

    /** An ActionResult in the other of its two forms. */
    byte[] converted() throws InvalidProtocolBufferException {
        ActionResult message = requireNonNull(result);
        return form == Form.JSON
                ? message.toByteArray()
                : JsonFormat.printer()
                        .omittingInsignificantWhitespace()
                        .print(message)
                        .getBytes(UTF_8);
    }

    private static ActionRecord of(Form form, ActionResult result) {
        Stream.of(
                        result.getOutputSymlinksList(),
                        result.getOutputFileSymlinksList(),
                        result.getOutputDirectorySymlinksList())
                .flatMap(List::stream)
                .map(OutputSymlink::getPath)
                .forEach(ActionRecord::checkPath);
        List<Digest> files = new ArrayList<>();
        for (OutputFile file : result.getOutputFilesList()) {
            checkPath(file.getPath());
            if (file.getContents().isEmpty()) {
                files.add(digest("digest", file.hasDigest() ? file.getDigest() : null));
            }
        }
        if (result.hasStdoutDigest()) {
            files.add(digest("stdout_digest", result.getStdoutDigest()));
        }
        if (result.hasStderrDigest()) {
            files.add(digest("stderr_digest", result.getStderrDigest()));
        }
        List<Digest> trees = new ArrayList<>();
        for (OutputDirectory directory : result.getOutputDirectoriesList()) {
            checkPath(directory.getPath());
            trees.add(digest("tree_digest", directory.hasTreeDigest() ? directory.getTreeDigest() : null));
        }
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

    private static Digest digest(String field, @Nullable BlobDigest digest) {
        return Digest.ofHex("digest", BadInput.ifMissing(field, digest).getHash());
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
