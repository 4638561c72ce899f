package dev.cacheledger.acceptance.core;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.event.Author;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Verdict;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * The contract again, as plainly as it can be written: every event changes everything that it touches at once, and
 * nothing is indexed, bounded or stored. It shares no logic with the real fold.
 */
final class NaiveLedger {
    private static final class Item {
        Key key;
        Author author;
        Instant time;
        Digest digest;
        Key target;
        Map<String, String> attributes;
        Instant expiry;
        boolean investigate;
        int replacedAt;
        int reviewedAt;
        boolean withdrawn;

        boolean expired(Instant at) {
            return expiry != null && !expiry.isAfter(at);
        }
    }

    private final List<Item> claims = new ArrayList<>();
    private final Map<Key, Item> redirects = new HashMap<>();
    private final Set<Event> seen = new HashSet<>();

    /** The outcome, or null for a repeat. */
    Outcome apply(Event event) {
        if (!seen.add(event)) {
            return null;
        }
        Item item = new Item();
        item.author = event.author();
        item.time = event.importedTime();
        if (event.change() instanceof Insert insert) {
            return insert(item, insert);
        } else if (event.change() instanceof Redirect redirect) {
            if (redirect.from().equals(redirect.to())) {
                return Outcome.LOOP;
            }
            item.key = redirect.from();
            item.target = redirect.to();
            redirects.put(item.key, item);
        } else if (event.change() instanceof Reviewed review) {
            List<Item> found = claims.stream()
                    .filter(c -> !c.withdrawn && c.key.id().equals(review.id()) && c.digest.equals(review.digest()))
                    .toList();
            found.forEach(c -> c.reviewedAt = review.revoke() ? 0 : seen.size());
            return found.isEmpty() ? Outcome.UNKNOWN : Outcome.APPLIED;
        } else if (event.change() instanceof Invalidate invalidate) {
            Stream.concat(claims.stream(), redirects.values().stream())
                    .filter(c -> selected(invalidate.selector(), c))
                    .forEach(c -> c.withdrawn = true);
        }
        return Outcome.APPLIED;
    }

    /** A reviewed claim is never forgotten. */
    void forget(Key key) {
        assertThat(claims).noneMatch(c -> c.key.equals(key) && !c.withdrawn && c.reviewedAt > 0);
        claims.removeIf(c -> c.key.equals(key));
        redirects.remove(key);
    }

    /** "status digest writer alert", or "miss reason". */
    String lookup(Key asked, Map<String, String> attributes, int minWriters, boolean reviewedOnly, Instant at) {
        Set<Key> visited = new HashSet<>();
        for (Key key = asked; visited.add(key); key = redirects.get(key).target) {
            Key here = key;
            List<Item> all = claims.stream().filter(c -> c.key.equals(here)).toList();
            List<Item> wanted = all.stream()
                    .filter(c -> c.attributes.entrySet().containsAll(attributes.entrySet()))
                    .toList();
            List<Item> standing = wanted.stream().filter(c -> !c.withdrawn).toList();
            Predicate<Item> reviewed = c -> here.equals(asked)
                    && all.stream()
                            .anyMatch(o -> !o.withdrawn
                                    && o.reviewedAt > 0
                                    && o.digest.equals(c.digest)
                                    && (o.equals(c) || !o.expired(at)));
            List<Item> trusted = standing.stream()
                    .filter(c -> standing.stream()
                                    .filter(o -> o.digest.equals(c.digest))
                                    .map(o -> o.author.actor())
                                    .distinct()
                                    .count()
                            >= minWriters)
                    .filter(c -> !reviewedOnly || reviewed.test(c))
                    .toList();
            List<Item> fresh = trusted.stream().filter(c -> !c.expired(at)).toList();
            Item winner = best(fresh.isEmpty() ? trusted : fresh);
            if (winner != null) {
                return (fresh.isEmpty() ? "stale " : "hit ") + winner.digest + " " + winner.author.actor() + " "
                        + (winner.investigate && !reviewed.test(winner));
            }
            Item redirect = redirects.get(key);
            if (redirect == null || redirect.withdrawn) {
                return "miss "
                        + (!standing.isEmpty()
                                ? "untrusted"
                                : !wanted.isEmpty()
                                        ? "invalidated"
                                        : !all.isEmpty()
                                                ? "no-match"
                                                : redirect != null
                                                        ? "invalidated"
                                                        : here.equals(asked) ? "absent" : "dangling");
            }
        }
        return "miss loop";
    }

    private Outcome insert(Item item, Insert insert) {
        Terms terms = insert.terms();
        item.key = insert.key();
        item.digest = insert.content().digest();
        item.attributes = terms.attributes();
        List<Item> live = claims.stream()
                .filter(c -> c.key.equals(item.key)
                        && !c.withdrawn
                        && !c.expired(item.time)
                        && c.attributes.equals(item.attributes))
                .toList();
        Digest served = live.isEmpty() ? null : best(live).digest;
        if (terms.expect() != null && !Objects.equals(terms.expect().digest(), served)) {
            return Outcome.MISMATCH;
        }
        boolean replace = terms.mode() == Mode.REPLACE;
        List<Item> same =
                live.stream().filter(c -> c.digest.equals(item.digest)).toList();
        Item own = best(same.stream()
                .filter(c -> c.author.actor().equals(item.author.actor()))
                .toList());
        Outcome outcome = live.isEmpty()
                ? Outcome.STORED
                : replace && !item.digest.equals(served)
                        ? Outcome.REPLACED
                        : own != null ? Outcome.DUPLICATE : same.isEmpty() ? Outcome.CONFLICT : Outcome.CONFIRMED;
        Item claim = outcome == Outcome.DUPLICATE ? own : item;
        claim.expiry = terms.aging().ttl() == null
                ? null
                : item.time.plus(terms.aging().ttl());
        claim.investigate |= terms.verdict() == Verdict.INVESTIGATE;
        claim.replacedAt = replace ? seen.size() : claim.replacedAt;
        if (outcome != Outcome.DUPLICATE) {
            claims.add(claim);
        }
        return outcome;
    }

    private static Item best(List<Item> inLogOrder) {
        Item best = null;
        for (Item item : inLogOrder) {
            if (best == null
                    || Math.max(item.replacedAt, item.reviewedAt) > Math.max(best.replacedAt, best.reviewedAt)) {
                best = item;
            }
        }
        return best;
    }

    private static boolean selected(Selector s, Item item) {
        return (s.id() == null || s.id().equals(item.key.id()))
                && s.parts().keySet().stream()
                        .allMatch(name ->
                                s.parts().get(name).equals(item.key.parts().get(name)))
                && (s.writer() == null || s.writer().equals(item.author.actor()))
                && (s.run() == null || s.run().equals(item.author.run()))
                && s.labels().keySet().stream()
                        .allMatch(name -> s.labels()
                                .get(name)
                                .equals(item.author.labels().values().get(name)))
                && (s.digest() == null || s.digest().equals(item.digest))
                && (s.since() == null || s.since().compareTo(item.time) <= 0)
                && (s.until() == null || s.until().compareTo(item.time) >= 0);
    }
}
