package dev.cacheledger.ledger;

import dev.cacheledger.rules.Resolution;
import java.util.Optional;

/** A resolved lookup, with the value if the reader accepts it. */
public sealed interface LookupResult permits Served, LookupResult.NotServed {
    Resolution resolution();

    default Optional<Served> served() {
        return this instanceof Served served ? Optional.of(served) : Optional.empty();
    }

    /** A miss, or a winner that was not handed out. */
    record NotServed(Resolution resolution) implements LookupResult {}
}
