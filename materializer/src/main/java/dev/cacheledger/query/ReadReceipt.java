package dev.cacheledger.query;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.state.Receipt;
import dev.cacheledger.state.View;
import java.util.Optional;

/** What the event with this {@link Receipt#identityOf identity} did. */
public record ReadReceipt(Bytes identity) implements StateQuery<Optional<Receipt>> {
    @Override
    public Optional<Receipt> answer(View view) {
        return Optional.ofNullable(view.receipt(identity));
    }

    @Override
    public boolean quick() {
        return true;
    }
}
