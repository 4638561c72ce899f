package dev.cacheledger.ledger;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Aging;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Times;
import dev.cacheledger.rules.Reader;
import dev.cacheledger.rules.Trust;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a namespace decides when a request does not. Writes stamp the result on their event.
 *
 * @param mode null leaves it to each protocol
 * @param inlineBytes the longest value that travels in its event; with 0, none does
 */
public record NamespaceSettings(
        @Nullable Mode mode,
        @Nullable Duration ttl,
        int minWriters,
        int inlineBytes,
        @Nullable Trust trust) {
    public static final NamespaceSettings DEFAULT = new NamespaceSettings(null, null, 1, 4096, null);

    public NamespaceSettings {
        ttl = ttl == null ? null : Times.checkTtl("ttl", ttl);
        checkMinWriters(minWriters);
        if (inlineBytes < 0 || inlineBytes > Limits.INLINE_BYTES) {
            throw new BadInput("inlineBytes", "must be from 0 to " + Limits.INLINE_BYTES);
        }
    }

    public static int checkMinWriters(long minWriters) {
        if (minWriters < 1 || minWriters > Limits.MIN_WRITERS) {
            throw new BadInput("minWriters", "must be from 1 to " + Limits.MIN_WRITERS);
        }
        return (int) minWriters;
    }

    /** The terms of an insert that says nothing itself. */
    public Terms terms(Mode protocolDefault) {
        return Terms.DEFAULT.withMode(requireNonNullElse(mode, protocolDefault)).withAging(Aging.of(ttl));
    }

    /** A reader that asks for nothing in particular, now. */
    public Reader reader(Author author) {
        return new Reader(author.scope(), Map.of(), minWriters, false, trust, Instant.now());
    }
}
