package dev.cacheledger.query;

import dev.cacheledger.model.Namespace;
import dev.cacheledger.state.View;
import java.util.List;

/** The namespaces that have an entry. */
public record ReadNamespaces() implements StateQuery<List<Namespace>> {
    private static final int LIMIT = 100_000;

    @Override
    public List<Namespace> answer(View view) {
        return view.namespaces(LIMIT);
    }
}
