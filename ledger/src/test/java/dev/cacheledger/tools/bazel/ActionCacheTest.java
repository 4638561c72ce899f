package dev.cacheledger.tools.bazel;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.blob.BlobKey;
import dev.cacheledger.ledger.LedgerTest;
import dev.cacheledger.ledger.LocalLedger;
import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;

class ActionCacheTest extends LedgerTest {
    private static final Digest ACTION = Digest.of(new byte[1]);
    private static final Digest OUTPUT = Digest.of("output".getBytes(UTF_8));

    @Test
    void aResultIsAHitOnlyWhileItsOutputIsThereAndComesInTheEncodingAskedFor() throws IOException {
        ActionCache actions = new ActionCache(local.ledger);
        String json = "{\"stdoutDigest\":{\"hash\":\"" + OUTPUT.hex() + "\"}}";
        Supplier<Optional<ActionCache.Result>> get =
                () -> local.await(() -> actions.get(bob, null, ACTION, ActionCache.Encoding.PROTOBUF));
        local.await(() -> actions.put(alice, null, ACTION, local.body(json), ActionCache.Encoding.JSON));
        assertThat(get.get()).isEmpty();

        local.await(() ->
                new Cas(local.ledger).put(alice, OUTPUT, local.body("output")).mapEmpty());
        assertThat(dev.cacheledger.reapi.ActionResult.parseFrom(get.get().orElseThrow().value().stream())
                        .getStdoutDigest()
                        .getHash())
                .isEqualTo(OUTPUT.hex());

        local.store.delete(new BlobKey(LocalLedger.NS, null, OUTPUT));
        assertThat(get.get()).isEmpty();
    }
}
