package dev.cacheledger.cli.command;

import dev.cacheledger.api.Namespaces;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Explanations;
import dev.cacheledger.cli.common.NamespaceHint;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyRef;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What {@code invalidate} was aimed at, and why that may match nothing.
 *
 * @param key null for every key
 * @param filters without an id
 */
record InvalidationTarget(LedgerClient client, @Nullable KeyRef key, Selector filters) {
    Invalidation invalidation() {
        return key != null ? Invalidation.of(key, filters) : isAll() ? Invalidation.all() : Invalidation.of(filters);
    }

    boolean isAll() {
        return key == null && filters.equals(Selector.ANY);
    }

    /** A purge by a digest alone also deletes a blob that is no claim's value, such as one of Bazel's outputs. */
    boolean isDigestAlone() {
        return key == null
                && filters.digest() != null
                && filters.withDigest(null).equals(Selector.ANY);
    }

    NamespaceHint elsewhere() {
        return NamespaceHint.standing(client, key, filters);
    }

    /** Sentences, each after a space, on what in this namespace the selector came close to. */
    String nearMisses(long withdrawn) {
        String already = withdrawn == 0 ? "" : " " + Columns.count(withdrawn, "claim") + " had been withdrawn already.";
        try {
            AuditClient audit = new AuditClient(client);
            String scope = audit.namespaces().scope();
            return already
                    + (scope == null ? "" : " Your token withdraws only what is confined to the scope " + scope + ".")
                    + (key instanceof Key bare ? longerKeys(audit, bare) : "");
        } catch (LedgerException e) {
            return already;
        }
    }

    /** A build tool's key has a {@code tool} part too, so the hash that the tool prints is not the whole key. */
    private String longerKeys(AuditClient audit, Key bare) {
        Map<String, String> parts = new HashMap<>(filters.parts());
        parts.putAll(bare.parts());
        Namespaces.Search whole = audit.search(bare, filters, true).search();
        Namespaces.Search partial =
                audit.search(null, filters.withParts(parts), true).search();
        if (whole == null || partial == null) {
            return "";
        }
        return new NamespaceHint(
                        partial.matching().stream()
                                .filter(name -> !whole.matching().contains(name))
                                .toList(),
                        true)
                .hint("As one part of a key, --part " + Explanations.pairs(bare.parts()) + " would match in");
    }
}
