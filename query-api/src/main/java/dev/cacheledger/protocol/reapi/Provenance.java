package dev.cacheledger.protocol.reapi;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.cacheledger.access.Caller;
import dev.cacheledger.http.GrpcCall;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Text;
import dev.cacheledger.proto.reapi.RequestMetadata;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.util.Base64;
import java.util.HashMap;
import java.util.Map;

/**
 * What a client claims of a call in its RequestMetadata. That is a courtesy and no reason to refuse a build, so what does not
 * fit is cut or left out.
 */
final class Provenance {
    private static final String HEADER = "build.bazel.remote.execution.v2.requestmetadata-bin";

    private Provenance() {}

    /** The caller in its run, which is the tool's invocation unless a session or a header has named one. */
    static Caller ofRun(GrpcCall call) {
        return inRun(call.caller(), metadataOf(call));
    }

    /** Likewise, with the action's target and mnemonic as labels. */
    static Caller ofAction(GrpcCall call) {
        RequestMetadata metadata = metadataOf(call);
        Map<String, String> labels = new HashMap<>(Map.of(
                LabelNames.TARGET,
                fit(metadata.getTargetId()),
                LabelNames.MNEMONIC,
                fit(metadata.getActionMnemonic())));
        labels.values().removeIf(String::isEmpty);
        return inRun(call.caller(), metadata).labelled(labels);
    }

    /** Whether the client may be a Bazel before 6, which stops its build when it is told that it may not write. */
    static boolean isOldBazel(GrpcCall call) {
        RequestMetadata.Tool tool = metadataOf(call).getTool();
        return tool.getName().equals("bazel") && !tool.getVersion().matches("(?s)([6-9]|\\d{2,})\\..*");
    }

    private static Caller inRun(Caller caller, RequestMetadata metadata) {
        String run = fit(metadata.getToolInvocationId());
        return run.isEmpty() ? caller : caller.orInRun(run);
    }

    private static RequestMetadata metadataOf(GrpcCall call) {
        String header = call.header(HEADER);
        try {
            return header == null
                    ? RequestMetadata.getDefaultInstance()
                    : RequestMetadata.parseFrom(Base64.getDecoder().decode(header));
        } catch (InvalidProtocolBufferException | IllegalArgumentException e) {
            return RequestMetadata.getDefaultInstance();
        }
    }

    private static String fit(String text) {
        CharBuffer chars = CharBuffer.wrap(Text.escape(text));
        UTF_8.newEncoder().encode(chars, ByteBuffer.allocate(Limits.LABEL_BYTES), true);
        return chars.flip().toString();
    }
}
