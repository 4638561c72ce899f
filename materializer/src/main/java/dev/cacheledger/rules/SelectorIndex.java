package dev.cacheledger.rules;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * One partition's range selectors. Adding one changes no entry; each read and write applies the
 * ones that its entry has not seen.
 *
 * <p>Selectors hang in a trie under their exact-match terms, in a fixed order. A claim walks only the branches that its
 * own terms spell, so selectors for other keys and writers cost it nothing. One thread adds; any number read.
 */
public final class SelectorIndex {
    private final Map<Namespace, Node> roots = new ConcurrentHashMap<>();

    private static final class Node {
        final Map<String, Node> children = new ConcurrentHashMap<>(2);
        /** The selectors with exactly the terms on the way here. */
        final SelectorList here = new SelectorList();
        /** The selectors with exactly the parts on the way here, whatever their other terms. They break leases. */
        final SelectorList naming = new SelectorList();

        volatile long latestSequence;
    }

    /** Selectors must be added in the order of the log. */
    public void add(LoggedEvent logged) {
        Invalidate invalidate = (Invalidate) logged.event().change();
        Selector selector = invalidate.selector();
        Node root = roots.computeIfAbsent(invalidate.namespace(), unused -> new Node());
        Node named = descend(root, partTerms(selector.parts()));
        if (Invalidations.namesKeys(selector)) {
            named.naming.add(logged, null, null);
        }
        descend(named, otherTerms(selector.writer(), selector.run(), selector.digest(), selector.labels()))
                .here
                .add(logged, selector.since(), selector.until());
        root.latestSequence = logged.sequence();
    }

    /** The sequence of a namespace's last selector, or 0. */
    public long latest(Namespace namespace) {
        Node root = roots.get(namespace);
        return root == null ? 0 : root.latestSequence;
    }

    /** The selectors after {@code entry} that change it, in the order to apply them. */
    public List<LoggedEvent> pending(Entry entry) {
        Node root = roots.get(entry.key().namespace());
        if (root == null || root.latestSequence <= entry.sequence()) {
            return List.of();
        }
        Search search = new Search(entry, root);
        for (Claim claim : entry.claims()) {
            if (claim.stands()) {
                search.first(
                        entry.sequence(),
                        claim.stamp(),
                        claim.digest(),
                        List.of(),
                        (invalidate, by) -> Invalidations.hits(invalidate, by, claim));
            }
        }
        for (StoredRedirect redirect : entry.redirects()) {
            if (redirect.stands()) {
                search.first(
                        entry.sequence(),
                        redirect.stamp(),
                        null,
                        List.of(),
                        (invalidate, by) -> Invalidations.hits(invalidate, by, redirect));
            }
        }
        for (LeaseState leaseState : entry.leases()) {
            if (leaseState.phase() != LeaseState.Phase.BROKEN) {
                search.first(
                        entry.sequence(),
                        leaseState.stamp(),
                        null,
                        search.namingTheKey(),
                        (invalidate, by) -> Invalidations.hits(invalidate, by, leaseState));
            }
        }
        return List.copyOf(search.found.values());
    }

    /** The entry with its {@link #pending} selectors applied. */
    public Entry settle(Entry stored) {
        Entry entry = stored;
        for (LoggedEvent selector : pending(stored)) {
            entry = requireNonNull(Rules.apply(entry, selector).entry());
        }
        return entry;
    }

    /** The purges that take in the claims of {@code past}, an entry as it once stood. */
    public List<LoggedEvent> purges(Entry past) {
        Node root = roots.get(past.key().namespace());
        if (root == null) {
            return List.of();
        }
        Search search = new Search(past, root);
        for (Claim claim : past.claims()) {
            search.first(
                    claim.sequence(),
                    claim.stamp(),
                    claim.digest(),
                    List.of(),
                    (invalidate, by) -> invalidate.purge() && Invalidations.hits(invalidate, by, claim));
        }
        return List.copyOf(search.found.values());
    }

    /** Collects, for each thing under an entry, the first selector after some sequence that hits it. */
    private static final class Search {
        private final Entry entry;
        private final List<Node> keyNodes;
        private final SortedMap<Long, LoggedEvent> found = new TreeMap<>();

        Search(Entry entry, Node root) {
            this.entry = entry;
            this.keyNodes = reachable(List.of(root), partTerms(entry.key().parts()));
        }

        List<SelectorList> namingTheKey() {
            return keyNodes.stream().map(node -> node.naming).toList();
        }

        void first(
                long after,
                Stamp stamp,
                @Nullable Digest digest,
                List<SelectorList> also,
                BiPredicate<Invalidate, Author> hits) {
            List<SelectorList> lists = new ArrayList<>(also);
            reachable(
                            keyNodes,
                            otherTerms(
                                    stamp.author().actor(),
                                    stamp.author().run(),
                                    digest,
                                    stamp.author().labels().values()))
                    .forEach(node -> lists.add(node.here));

            LoggedEvent first = null;
            for (SelectorList list : lists) {
                LoggedEvent hit = list.first(after, stamp.time(), logged -> {
                    Invalidate invalidate = (Invalidate) logged.event().change();
                    return hits.test(invalidate, logged.event().author()) && invalidate.covers(entry.key());
                });
                if (hit != null && (first == null || hit.sequence() < first.sequence())) {
                    first = hit;
                }
            }
            if (first != null) {
                found.put(first.sequence(), first);
            }
        }
    }

    private static Node descend(Node from, List<String> terms) {
        Node node = from;
        for (String term : terms) {
            node = node.children.computeIfAbsent(term, unused -> new Node());
        }
        return node;
    }

    /** The nodes that some subsequence of {@code terms} leads to. */
    private static List<Node> reachable(List<Node> from, List<String> terms) {
        List<Node> reached = new ArrayList<>(from);
        for (String term : terms) {
            for (int i = reached.size() - 1; i >= 0; i--) {
                Node child = reached.get(i).children.get(term);
                if (child != null) {
                    reached.add(child);
                }
            }
        }
        return reached;
    }

    /** A part's name holds no '=' and is not empty, so these terms differ from all {@link #otherTerms}. */
    private static List<String> partTerms(Map<String, String> parts) {
        List<String> terms = new ArrayList<>(parts.size());
        parts.forEach((name, value) -> terms.add(name + "=" + value));
        return terms;
    }

    private static List<String> otherTerms(
            @Nullable String writer, @Nullable String run, @Nullable Digest digest, Map<String, String> labels) {
        List<String> terms = new ArrayList<>(3);
        if (writer != null) {
            terms.add("=w" + writer);
        }
        if (run != null) {
            terms.add("=r" + run);
        }
        if (digest != null) {
            terms.add("=d" + digest.hex());
        }
        labels.forEach((name, value) -> terms.add("=l" + name + "=" + value));
        return terms;
    }
}
