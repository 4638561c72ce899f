package dev.cacheledger.query;

import dev.cacheledger.event.Content;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.PointReads;
import java.util.Optional;

/** The content of the insert at {@code sequence} under a key, unless that has been forgotten. */
public record ReadContent(Namespace namespace, KeyId id, long sequence) implements PointQuery<Optional<Content>> {
    @Override
    public Optional<Content> read(PointReads reads) {
        return Optional.ofNullable(reads.content(namespace, id, sequence));
    }
}
