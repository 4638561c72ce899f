package dev.cacheledger.protocol.bazel;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.cacheledger.access.Permit;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.http.ZstdChunks;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import dev.cacheledger.protocol.ToolReplies;
import dev.cacheledger.tools.bazel.ActionCache;
import dev.cacheledger.tools.bazel.Cas;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Paths of the form {@code [INSTANCE/]ac/HASH} and {@code [INSTANCE/]cas/HASH}. Instances share their blobs. */
public record BazelRoutes(Cas cas, ActionCache actions) {
    private static final String PATH = "/bazel/{namespace}/{path...}";
    private static final String JSON = "application/json";
    private static final Pattern FORM = Pattern.compile("(?:(.+)/)?(ac|cas)/([^/]+)");

    private record Target(@Nullable String instance, boolean action, Digest digest) {}

    /** In the words of bazel-remote, which existing monitors read. Sizes are those of the whole store. */
    private record StatusPage(
            @JsonProperty("CurrSize") long size,
            @JsonProperty("MaxSize") long maxSize,
            @JsonProperty("NumFiles") long files,
            @JsonProperty("ServerTime") long time) {}

    public List<Route> routes() {
        return List.of(
                Route.get("/bazel/{namespace}/status", this::status),
                Route.get(PATH, this::get),
                Route.put(PATH, this::put));
    }

    private Future<Reply> get(Call call) {
        Permit.Read permit = call.reader();
        Target target = target(call);
        if (target.action) {
            return ToolReplies.download(
                    actions.get(permit, target.instance, target.digest, encodingIn(call, "Accept", "Content-Type")),
                    result -> Reply.value(result.value())
                            .header("Content-Type", result.encoding() == ActionCache.Encoding.JSON ? JSON : null));
        }
        boolean packed = !call.isHead() && acceptsZstd(call);
        return ToolReplies.download(
                        cas.get(permit, target.digest),
                        value -> packed && value.size() > 0
                                ? Reply.chunks(Reply.BINARY, new ZstdChunks(value, 0))
                                        .header("Content-Encoding", "zstd")
                                : Reply.value(value))
                .map(reply -> reply.header("Vary", "Accept-Encoding"));
    }

    private Future<Reply> put(Call call) {
        Permit.Write permit = call.writer();
        Target target = target(call);
        return target.action
                ? ToolReplies.upload(actions.put(
                        permit, target.instance, target.digest, call.bodyOrZstd(), encodingIn(call, "Content-Type")))
                : cas.put(permit, target.digest, call.bodyOrZstd()).map(Reply.empty(200));
    }

    private Future<Reply> status(Call call) {
        return cas.usage(call.reader())
                .map(usage -> Reply.json(new StatusPage(
                        usage.bytes(),
                        usage.maxBytes(),
                        usage.blobs(),
                        Instant.now().getEpochSecond())));
    }

    private static boolean acceptsZstd(Call call) {
        String accepted = requireNonNullElse(call.header("Accept-Encoding"), "")
                .toLowerCase(Locale.ROOT)
                .replace(" ", "");
        return Stream.of(accepted.split(",", -1)).anyMatch(coding -> coding.matches("zstd(;q=(?!0(\\.0*)?$).*)?"));
    }

    private static ActionCache.Encoding encodingIn(Call call, String... headers) {
        return Stream.of(headers)
                        .anyMatch(name -> requireNonNullElse(call.header(name), "")
                                .toLowerCase(Locale.ROOT)
                                .contains(JSON))
                ? ActionCache.Encoding.JSON
                : ActionCache.Encoding.PROTOBUF;
    }

    private static Target target(Call call) {
        Matcher path = FORM.matcher(call.path("path"));
        if (!path.matches()) {
            throw new BadInput("path", Text.quote(call.path("path")) + " must end in ac/HASH or cas/HASH");
        }
        return new Target(path.group(1), path.group(2).equals("ac"), Digest.ofHex("hash", path.group(3)));
    }
}
