package dev.cacheledger.tools.actions;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Text;
import dev.cacheledger.state.PrefixIndex;
import java.util.Map;

/** What an entry of the Actions cache is saved under. The version stands for the paths and the compression. */
public record CacheKey(String key, String version) {
    private static final int MAX_CHARS = 512;

    public CacheKey {
        Text.check("key", key, Limits.PART_BYTES);
        Text.check("version", version, Limits.PART_BYTES);
        if (key.length() > MAX_CHARS || key.contains(",")) {
            throw new BadInput("key", "must have at most " + MAX_CHARS + " characters, and no comma");
        }
    }

    Map<String, String> parts() {
        return Map.of(PrefixIndex.KEY, key, PrefixIndex.VERSION, version);
    }
}
