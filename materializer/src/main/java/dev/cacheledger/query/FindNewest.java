package dev.cacheledger.query;

import dev.cacheledger.state.PrefixIndex;
import dev.cacheledger.state.View;
import java.time.Instant;
import java.util.List;

/** A partition's newest entries of the Actions cache whose keys start with a prefix. */
public record FindNewest(PrefixIndex index, String prefix, Instant now, int limit)
        implements StateQuery<List<PrefixIndex.Match>> {
    @Override
    public List<PrefixIndex.Match> answer(View view) {
        return index.newest(view, prefix, now, limit);
    }
}
