package dev.cacheledger.ledger;

import dev.cacheledger.event.Content;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Resolution;

/** A winner's value, which its reader must close. */
public record Served(Resolution.Found resolution, Content content, Value value) implements LookupResult, AutoCloseable {
    public Claim claim() {
        return resolution.winner().claim();
    }

    @Override
    public void close() {
        value.close();
    }
}
