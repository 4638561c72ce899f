package dev.cacheledger.query;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.state.PointReads;
import dev.cacheledger.state.Receipt;
import java.util.Optional;

/** What the event with this {@link Receipt#identityOf identity} did. */
public record ReadReceipt(Bytes identity) implements PointQuery<Optional<Receipt>> {
    @Override
    public Optional<Receipt> read(PointReads reads) {
        return Optional.ofNullable(reads.receipt(identity));
    }
}
