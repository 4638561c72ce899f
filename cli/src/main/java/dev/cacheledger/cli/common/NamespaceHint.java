package dev.cacheledger.cli.common;

import dev.cacheledger.api.Namespaces;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Namespace;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * The other namespaces in which a command would have found something, among those that the caller may read. A wrong
 * namespace is the usual reason for an empty result.
 *
 * @param complete false if there may be more
 */
public record NamespaceHint(List<Namespace> namespaces, boolean complete) {
    public static final NamespaceHint NOWHERE = new NamespaceHint(List.of(), true);
    private static final NamespaceHint UNKNOWN = new NamespaceHint(List.of(), false);
    private static final int MAX_NAMED = 20;

    /** Where a claim or a redirect matches, even a withdrawn one. */
    public static NamespaceHint written(LedgerClient client, @Nullable KeyRef key, Selector selector) {
        return search(client, key, selector, false);
    }

    /** Where an invalidation would withdraw something. */
    public static NamespaceHint standing(LedgerClient client, @Nullable KeyRef key, Selector selector) {
        return search(client, key, selector, true);
    }

    /** Asks the server. The result is only a hint, so a failed search does not fail the command. */
    private static NamespaceHint search(
            LedgerClient client, @Nullable KeyRef key, Selector selector, boolean standing) {
        try {
            AuditClient audit = new AuditClient(client);
            NamespaceHint found = besides(client.namespace(), audit.search(key, selector, standing));
            // An id or a shortcode of another namespace is unknown in this one, so it was taken for a bare key.
            KeyRef reference = key instanceof Key bare ? KeyOptions.asReference(bare) : null;
            return reference == null || !found.namespaces.isEmpty()
                    ? found
                    : besides(client.namespace(), audit.search(reference, selector, standing));
        } catch (LedgerException e) {
            return UNKNOWN;
        }
    }

    private static NamespaceHint besides(Namespace own, Namespaces answer) {
        Namespaces.Search search = answer.search();
        return search == null
                ? UNKNOWN
                : new NamespaceHint(
                        search.matching().stream()
                                .filter(name -> !name.equals(own))
                                .toList(),
                        search.complete());
    }

    /** The sentence that {@code lead} starts and the namespaces end, after a space; empty if there is nothing to say. */
    public String hint(String lead) {
        if (namespaces.isEmpty()) {
            return complete ? "" : " Not every other namespace could be searched.";
        }
        String names = namespaces.stream().limit(MAX_NAMED).map(Namespace::name).collect(Collectors.joining(", "));
        String more = namespaces.size() > MAX_NAMED ? " and more" : complete ? "" : " and perhaps more";
        return " " + lead + " " + names + more + " (use -n " + (namespaces.size() == 1 ? names : "NAME") + ").";
    }

    /** What a command says when it found nothing in {@code namespace}. */
    public String nothingMatched(Namespace namespace) {
        return "Nothing matched in the namespace " + namespace + "." + hint("It would match in");
    }
}
