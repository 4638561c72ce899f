package dev.cacheledger.protocol.bazel;

import com.fasterxml.jackson.annotation.JsonProperty;
import dev.cacheledger.http.Call;
import dev.cacheledger.http.Reply;
import dev.cacheledger.http.Route;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Text;
import dev.cacheledger.protocol.ToolCache;
import io.vertx.core.Future;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Paths of the form {@code [INSTANCE/]ac/HASH} and {@code [INSTANCE/]cas/HASH}. Instances share their blobs. */
public final class BazelRoutes {
    private static final String PATH = "/bazel/{namespace}/{path...}";
    private static final Pattern FORM = Pattern.compile("(?:(.+)/)?(ac|cas)/([^/]+)");

    private record Target(@Nullable String instance, boolean action, Digest digest) {}

    /** In the words of bazel-remote, which existing monitors read. Sizes are those of the whole store. */
    private record StatusPage(
            @JsonProperty("CurrSize") long size,
            @JsonProperty("MaxSize") long maxSize,
            @JsonProperty("NumFiles") long files,
            @JsonProperty("ServerTime") long time) {}

    private final Blobs blobs;
    private final ToolCache cache;
    private final Cas cas;
    private final ActionCache actions;

    public BazelRoutes(Ledger ledger) {
        this.blobs = ledger.blobs();
        this.cache = new ToolCache(ledger, "bazel", Mode.REPLACE);
        this.cas = new Cas(blobs);
        this.actions = new ActionCache(blobs, cache);
    }

    public List<Route> routes() {
        return List.of(
                Route.get("/bazel/{namespace}/status", this::status),
                Route.get(PATH, this::get),
                Route.put(PATH, this::put));
    }

    private Future<Reply> get(Call call) {
        Target target = target(call);
        return target.action ? actions.get(call, key(call, target)) : cas.get(call, target.digest);
    }

    private Future<Reply> put(Call call) {
        Target target = target(call);
        return target.action ? actions.put(call, key(call, target)) : cas.put(call, target.digest);
    }

    private Future<Reply> status(Call call) {
        return blobs.usage()
                .map(usage -> Reply.json(new StatusPage(
                        usage.bytes(),
                        usage.maxBytes(),
                        usage.blobs(),
                        Instant.now().getEpochSecond())));
    }

    private Key key(Call call, Target target) {
        String hash = target.digest.hex();
        return cache.key(
                call, target.instance == null ? Map.of("key", hash) : Map.of("key", hash, "instance", target.instance));
    }

    private static Target target(Call call) {
        Matcher path = FORM.matcher(call.path("path"));
        if (!path.matches()) {
            throw new BadInput("path", Text.quote(call.path("path")) + " must end in ac/HASH or cas/HASH");
        }
        return new Target(path.group(1), path.group(2).equals("ac"), Digest.ofHex("hash", path.group(3)));
    }
}
