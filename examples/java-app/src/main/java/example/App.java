package example;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.Key;
import java.net.URI;
import java.util.Map;

/** Two writers disagree, and the first one's value is served. Takes the server's URL. */
public final class App {
    private App() {}

    public static void main(String[] arguments) {
        LedgerClient.Builder server = LedgerClient.to(URI.create(arguments[0])).namespace("example");
        for (String writer : new String[] {"first", "second"}) {
            LedgerClient ledger = server.writer(writer).build();
            Key key = ledger.key(Map.of("repo", "acme/app", "step", "lint"));
            var outcome = ledger.put(key, writer.getBytes(UTF_8)).outcome();
            String served = new String(ledger.get(key).orElseThrow(), UTF_8);
            System.out.println(writer + ": " + outcome + ", and " + served + " is served");
        }
    }
}
