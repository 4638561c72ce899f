package dev.cacheledger.ledger;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.access.Role;
import dev.cacheledger.event.Aging;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Times;
import dev.cacheledger.rules.ReadCriteria;
import dev.cacheledger.rules.Trust;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a namespace decides when a request does not. Writes stamp the result on their event.
 *
 * @param mode null leaves it to each protocol
 * @param immutable whether the write role is unable to change what a key serves
 * @param inlineBytes the longest value that travels in its event; with 0, none does
 */
public record NamespaceSettings(
        @Nullable Mode mode,
        @Nullable Duration ttl,
        int minWriters,
        int inlineBytes,
        @Nullable Trust trust,
        boolean immutable) {
    public static final NamespaceSettings DEFAULT = new NamespaceSettings(null, null, 1, 4096, null, false);

    public NamespaceSettings {
        ttl = ttl == null ? null : Times.checkTtl("ttl", ttl);
        checkMinWriters(minWriters);
        if (immutable && mode == Mode.REPLACE) {
            throw new BadInput("mode", "cannot be replace where immutable is true");
        }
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

    /** The role that withdraws one key's values, or redirects it. */
    public Role roleToDisplace() {
        return immutable ? Role.ADMIN : Role.WRITE;
    }

    /** A reader that asks for nothing in particular, now. */
    public ReadCriteria criteria(Author author) {
        return new ReadCriteria(author.scope(), Map.of(), minWriters, false, trust, Instant.now());
    }
}
