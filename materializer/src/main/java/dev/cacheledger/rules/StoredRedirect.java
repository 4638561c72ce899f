package dev.cacheledger.rules;

import dev.cacheledger.model.Key;
import org.jspecify.annotations.Nullable;

/** A key's redirect in one scope. */
public record StoredRedirect(
        Stamp stamp, Key target, @Nullable Withdrawal withdrawal) {
    public @Nullable String scope() {
        return stamp.author().scope();
    }

    public boolean stands() {
        return withdrawal == null;
    }
}
