package dev.cacheledger.tools.bazel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.util.JsonFormat;
import dev.cacheledger.api.EntryOutputs;
import dev.cacheledger.ledger.StrictJson;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import dev.cacheledger.reapi.ActionResult;
import dev.cacheledger.reapi.BlobDigest;
import dev.cacheledger.reapi.ExecutedActionMetadata;
import dev.cacheledger.reapi.Moment;
import dev.cacheledger.reapi.OutputDirectory;
import dev.cacheledger.reapi.OutputFile;
import dev.cacheledger.reapi.TimedResult;
import dev.cacheledger.reapi.Tree;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The body of an {@code ac/} entry, checked.
 *
 * @param result null for SCons's form, which is no ActionResult
 * @param files the output files, stdout and stderr
 * @param trees blobs that list further files
 * @param outputs by their paths; a folder has the hash of its tree, and no size
 */
record ActionRecord(
        Form form,
        @Nullable ActionResult result,
        List<Digest> files,
        List<Digest> trees,
        List<EntryOutputs.Output> outputs) {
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
    static List<BlobDigest> filesIn(InputStream tree) throws IOException {
        try {
            Tree parsed = Tree.parseFrom(FieldLimit.check(Tree.getDescriptor(), tree.readAllBytes()));
            return Stream.concat(Stream.of(parsed.getRoot()), parsed.getChildrenList().stream())
                    .flatMap(directory -> directory.getFilesList().stream())
                    .map(file -> BadInput.ifMissing("digest", file.hasDigest() ? file.getDigest() : null))
                    .toList();
        } catch (InvalidProtocolBufferException e) {
            throw new BadInput("treeDigest", "does not name a Tree");
        }
    }

    /** How long the action ran, if its protobuf says. */
    OptionalLong millis() {
        try {
            ExecutedActionMetadata times = TimedResult.parseFrom(
                            result == null
                                    ? ByteString.EMPTY
                                    : result.getUnknownFields().toByteString())
                    .getExecutionMetadata();
            Moment start = times.getExecutionStartTimestamp();
            Moment end = times.getExecutionCompletedTimestamp();
            long millis =
                    (end.getSeconds() - start.getSeconds()) * 1000 + (end.getNanos() - start.getNanos()) / 1_000_000;
            return start.getSeconds() > 0 && millis >= 0 ? OptionalLong.of(millis) : OptionalLong.empty();
        } catch (InvalidProtocolBufferException e) {
            return OptionalLong.empty();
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
        List<EntryOutputs.Output> outputs = new ArrayList<>();
        Stream.of(
                        result.getOutputSymlinksList(),
                        result.getOutputFileSymlinksList(),
                        result.getOutputDirectorySymlinksList())
                .flatMap(List::stream)
                .distinct()
                .forEach(link -> outputs.add(output(
                        link.getPath(), 0, Digest.of(link.getTargetBytes().toByteArray()))));
        List<Digest> files = new ArrayList<>();
        for (OutputFile file : result.getOutputFilesList()) {
            if (file.getContents().isEmpty()) {
                Digest hash = digest("digest", file.hasDigest() ? file.getDigest() : null);
                files.add(hash);
                outputs.add(output(file.getPath(), file.getDigest().getSizeBytes(), hash));
            } else {
                outputs.add(output(
                        file.getPath(),
                        file.getContents().size(),
                        Digest.of(file.getContents().toByteArray())));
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
            Digest tree = digest("tree_digest", directory.hasTreeDigest() ? directory.getTreeDigest() : null);
            trees.add(tree);
            outputs.add(output(directory.getPath(), 0, tree));
        }
        return new ActionRecord(form, result, files, trees, outputs);
    }

    private static ActionRecord ofScons(JsonNode json) {
        List<Digest> files = new ArrayList<>();
        List<EntryOutputs.Output> outputs = new ArrayList<>();
        json.forEachEntry((path, target) -> {
            Digest hash = Digest.ofHex("csig", target.path("csig").asText());
            files.add(hash);
            outputs.add(output(path, target.path("size").asLong(), hash));
        });
        return new ActionRecord(Form.SCONS, null, files, List.of(), outputs);
    }

    private static Digest digest(String field, @Nullable BlobDigest digest) {
        return Digest.ofHex("digest", BadInput.ifMissing(field, digest).getHash());
    }

    private static EntryOutputs.Output output(String path, long size, Digest hash) {
        List<String> segments = List.of(path.split("[/\\\\]", -1));
        boolean absolute = (segments.size() > 1 && segments.get(0).isEmpty())
                || (segments.size() > 1 && segments.get(0).matches("[A-Za-z]:"));
        if (absolute || segments.contains("..") || path.indexOf('\0') >= 0) {
            throw new BadInput("path", Text.quote(path) + " must be relative, and stay inside the workspace");
        }
        return new EntryOutputs.Output(path, Math.max(0, size), hash.hex());
    }
}
