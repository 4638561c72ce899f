package dev.cacheledger.query;

import dev.cacheledger.event.Content;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.View;

/** The content of the insert at {@code sequence} under a key. */
public record ReadContent(Namespace namespace, KeyId id, long sequence) implements StateQuery<Content> {
    @Override
    public Content answer(View view) {
        return view.content(namespace, id, sequence);
    }

    @Override
    public boolean quick() {
        return true;
    }
}
