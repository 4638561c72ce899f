package dev.cacheledger.runs;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.ledger.Catalog;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Times;
import dev.cacheledger.query.FindConsumers;
import dev.cacheledger.query.ScanEntries;
import dev.cacheledger.rules.Entry;
import io.vertx.core.Future;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * What a cascade starts from: all that its selector matches, withdrawn or not, so that a repeat finds the same.
 */
final class CascadeSource {
    private static final int PAGE = 2000;
    private static final int MAX_KEYS = 50_000;
    /** The trail has no parts, so a selector with some needs its keys. Any other needs them only to say what is in doubt. */
    private static final Duration NEEDED_TIME_LIMIT = Duration.ofSeconds(30);

    private static final Duration TIME_LIMIT = Duration.ofSeconds(5);

    final Invalidate invalidate;
    /** When the first of the claims was written. No read of them is earlier. */
    Instant oldest = Instant.now();

    long redirects;
    private final Set<KeyId> ids = new HashSet<>();
    private boolean complete;
    private boolean forgetful;

    private CascadeSource(Invalidate invalidate) {
        this.invalidate = invalidate;
    }

    static Future<CascadeSource> of(Catalog catalog, Invalidate invalidate) {
        CascadeSource source = new CascadeSource(invalidate);
        long deadline = System.nanoTime() + (source.needsKeys() ? NEEDED_TIME_LIMIT : TIME_LIMIT).toNanos();
        return catalog.scanAll(
                        new ScanEntries(invalidate.namespace(), invalidate.selector(), null, null, PAGE), entries -> {
                            entries.forEach(source::add);
                            return succeededFuture(System.nanoTime() - deadline < 0 && source.ids.size() < MAX_KEYS);
                        })
                .compose(complete -> catalog.state().horizon().map(horizon -> {
                    source.complete = complete;
                    source.forgetful = horizon.isPresent();
                    // What has been forgotten may have been read all the same.
                    source.oldest = complete && horizon.isEmpty()
                            ? source.oldest
                            : requireNonNullElse(invalidate.selector().since(), Instant.EPOCH);
                    return source;
                }));
    }

    FindConsumers consumers() {
        return new FindConsumers(invalidate.namespace(), List.of(invalidate.selector()), needsKeys() ? ids : null);
    }

    /** Whether {@link #consumers} may miss some. */
    boolean lacksKeys() {
        return needsKeys() && !complete;
    }

    /** Whether {@link #consumers} may miss those of keys that have no entry any more. */
    boolean lacksForgottenKeys() {
        return needsKeys() && forgetful;
    }

    private boolean needsKeys() {
        return !invalidate.selector().parts().isEmpty();
    }

    private void add(Entry entry) {
        Selector selector = invalidate.selector();
        if (needsKeys()) {
            ids.add(entry.key().id());
        }
        oldest = entry.claimsMatching(selector)
                .map(claim -> claim.stamp().time())
                .reduce(oldest, Times::earlier);
        redirects += entry.redirectsMatching(selector).count();
    }
}
