package dev.cacheledger.rules;

import dev.cacheledger.event.Signature;
import dev.cacheledger.model.Key;
import java.time.Instant;
import java.util.Optional;
import java.util.stream.Stream;

/** A reader's demand for signatures. The rules leave the cryptography to it. */
public interface Trust {
    /** Until when enough trusted parties vouch for {@code claim}'s value and attributes; empty if too few do. */
    Optional<Instant> vouchedUntil(Key key, Claim claim, Stream<Signature> signatures, Instant now);
}
