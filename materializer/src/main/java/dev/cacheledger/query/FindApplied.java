package dev.cacheledger.query;

import dev.cacheledger.model.Bytes;
import dev.cacheledger.state.Receipt;
import dev.cacheledger.state.View;
import java.util.List;

/** Which of these event {@link Receipt#identityOf identities} have taken effect. */
public record FindApplied(List<Bytes> identities) implements StateQuery<List<Bytes>> {
    @Override
    public List<Bytes> answer(View view) {
        return identities.stream()
                .filter(identity -> view.receipt(identity) != null)
                .toList();
    }
}
