package dev.cacheledger.rules;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Redirect;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import java.util.HashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Finds where a new redirect should point: at the first key down the chain that has a value, else at the chain's end.
 * A chain that comes back to the redirected key flattens to that key, which the rules then record as a loop.
 */
public final class Flattening {
    private final Key from;
    private final @Nullable String scope;
    private final Set<KeyId> seen = new HashSet<>();
    private Key next;
    private @Nullable Key firstWithValue;

    public Flattening(Redirect asked, @Nullable String scope) {
        this.from = asked.from();
        this.next = asked.to();
        this.scope = scope;
    }

    /** The key whose entry is needed now. */
    public KeyId next() {
        return next.id();
    }

    /** Takes the entry under {@link #next}, and returns the redirect to append, or null when the chain leads on. */
    public @Nullable Redirect visit(@Nullable Entry entry) {
        if (next.equals(from)) {
            return new Redirect(from, from);
        }
        if (firstWithValue == null
                && entry != null
                && entry.claims().stream().anyMatch(c -> c.stands() && c.visibleIn(scope))) {
            firstWithValue = next;
        }
        StoredRedirect onward = entry == null ? null : entry.redirectIn(scope);
        if (onward == null || !seen.add(next.id()) || seen.size() > Lookup.MAX_HOPS) {
            return new Redirect(from, requireNonNullElse(firstWithValue, next));
        }
        next = onward.target();
        return null;
    }
}
