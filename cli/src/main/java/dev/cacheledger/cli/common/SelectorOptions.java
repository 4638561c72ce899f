package dev.cacheledger.cli.common;

import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The filters of a selector, all of which must match. */
public final class SelectorOptions {
    @Option(
            names = {"-p", "--part"},
            order = 1,
            paramLabel = "NAME=VALUE",
            description = "Keys that have this part.")
    private List<String> parts = new ArrayList<>();

    @Option(names = "--id", order = 2, paramLabel = "ID", description = "One key, by its id or shortcode.")
    private @Nullable KeyRef id;

    @Option(names = "--writer", order = 3, paramLabel = "NAME", description = "Written by this actor.")
    private @Nullable String writer;

    @Option(names = "--run", order = 4, paramLabel = "RUN", description = "Written by this CI job.")
    private @Nullable String run;

    @Option(
            names = "--label",
            order = 4,
            paramLabel = "NAME=VALUE",
            description = "Written with this label, such as runner=runner-7.")
    private List<String> labels = new ArrayList<>();

    @Option(names = "--digest", order = 5, paramLabel = "DIGEST", description = "With this value, as sha256:HEX.")
    private @Nullable Digest digest;

    @Option(
            names = "--since",
            order = 6,
            paramLabel = "TIME",
            description = "At or after an RFC 3339 time, or that long ago, like 2h.")
    private @Nullable Instant since;

    @Option(names = "--until", order = 7, paramLabel = "TIME", description = "At or before a time.")
    private @Nullable Instant until;

    /** The key that {@code --id} names. */
    @Nullable
    public KeyRef id() {
        return id;
    }

    /** Every filter but {@code --id}. */
    public Selector withoutId() {
        return new Selector(
                null, Pairs.parse("--part", parts), writer, run, digest, since, until, Pairs.parse("--label", labels));
    }

    /** Asks the server what a shortcode stands for. */
    public Selector resolve(LedgerClient client) {
        KeyId key = id == null
                ? null
                : id instanceof KeyId full
                        ? full
                        : client.entry(id, ReadOptions.DEFAULT).id();
        return withoutId().withId(key);
    }
}
