package dev.cacheledger.acceptance.once;

import dev.cacheledger.acceptance.fixture.Parallel;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.memo.MemoOptions;
import dev.cacheledger.memo.Memoizer;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.awaitility.Awaitility;

/** A process of ten callers. It computes only once the file {@code go} exists, and notes each computation. */
public final class MemoCallers {
    private MemoCallers() {}

    /** The arguments are the server's URL, the namespace and a name for this process. */
    public static void main(String[] arguments) throws Exception {
        LedgerClient client = LedgerClient.to(URI.create(arguments[0]))
                .namespace(arguments[1])
                .build();
        Duration minute = Duration.ofMinutes(1);
        MemoOptions options = MemoOptions.DEFAULT.withLongestWait(minute).withTimeout(minute);
        // A memoizer each, so that all of them contend at the server.
        Parallel.run(10, i -> {
                    try (Memoizer memoizer = Memoizer.of(client, options)) {
                        return memoizer.function("f", "1", String.class).call(List.of(), () -> {
                            System.out.println("computing");
                            Awaitility.await().atMost(minute).until(() -> Files.exists(Path.of("go")));
                            return arguments[2] + "/" + i;
                        });
                    }
                })
                .forEach(System.out::println);
    }
}
