package dev.cacheledger.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.api.ConsistencyProof;
import dev.cacheledger.api.InclusionProof;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.KeyId;
import java.util.List;
import java.util.Optional;

/** Fetches the log's key, checkpoints and proofs. It checks none of them. */
@Internal
public record ProofClient(LedgerClient client) {
    private static final int MAX_NOTE_BYTES = 64 * 1024;

    public String key() {
        return text("/v1/log/key").strip();
    }

    /** Empty if the log has no such partition. */
    public Optional<String> checkpoint(int partition) {
        try {
            return Optional.of(text("/v1/log/" + partition + "/checkpoint"));
        } catch (LedgerException e) {
            if (e.status() != 404) {
                throw e;
            }
            return Optional.empty();
        }
    }

    public List<Bytes> consistency(int partition, long from, long to) {
        return client.transport()
                .call(
                        Transport.Request.get(
                                "/v1/log/" + partition + "/consistency"
                                        + new QueryString().add("from", from).add("to", to),
                                200),
                        ConsistencyProof.class)
                .proof();
    }

    public InclusionProof inclusion(KeyId id, ReadOptions options) {
        return client.get("proof", options.addTo(new QueryString().add(id)), InclusionProof.class);
    }

    private String text(String path) {
        return client.transport().send(Transport.Request.get(path, 200), response -> {
            try (response) {
                return new String(response.body().readNBytes(MAX_NOTE_BYTES), UTF_8);
            }
        });
    }
}
