package dev.cacheledger.rules;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Aging;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Change;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Invalidate;
import dev.cacheledger.event.Redirect;
import dev.cacheledger.event.Reviewed;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Events that give an entry's standing claims and redirects to a ledger that never had its history. Each keeps its
 * writer, times, review and signatures.
 */
public final class Restatement {

    /** All about a claim that a reader or a selector can tell, but its rank. */
    private record Facts(
            Author author,
            Instant time,
            Digest digest,
            Map<String, String> attributes,
            boolean approved,
            boolean promoted,
            @Nullable Instant expiresAt) {
        static Facts of(Claim claim) {
            return new Facts(
                    claim.stamp().author(),
                    claim.stamp().time(),
                    claim.digest(),
                    claim.attributes(),
                    claim.approval() != null,
                    claim.latest().replacedAt() > 0,
                    claim.latest().expiresAt());
        }
    }

    /** No blob has this digest with this size. */
    private static final Content OTHER_VALUE = Content.blob(Digest.of(new byte[0]), 1);

    private final Entry entry;
    private final Function<Claim, Content> contents;
    private final List<Event> events = new ArrayList<>();
    private @Nullable Entry folded;

    private Restatement(Entry entry, Function<Claim, Content> contents) {
        this.entry = entry;
        this.contents = contents;
    }

    /** Empty if no such events are found. They are folded to make sure, since a wrong rank would be a wrong hit. */
    public static Optional<List<Event>> of(Entry entry, Function<Claim, Content> contents) {
        return new Restatement(entry, contents).restate();
    }

    /** Redirects come last, since one would refuse an insert into an immutable namespace. */
    private Optional<List<Event>> restate() {
        SortedMap<Long, Runnable> steps = new TreeMap<>();
        entry.claims().stream().filter(Claim::stands).forEach(claim -> {
            steps.put(claim.sequence(), () -> make(claim));
            if (claim.latest().replacedAt() > claim.sequence()) {
                steps.put(claim.latest().replacedAt(), () -> promote(claim));
            }
            Approval approval = claim.approval();
            if (approval != null) {
                Reviewed review =
                        new Reviewed(entry.key().namespace(), entry.key().id(), claim.digest(), false, approval.note());
                steps.put(approval.by().sequence(), () -> add(event(approval.by(), review)));
            }
        });
        steps.values().forEach(Runnable::run);
        entry.redirects().stream()
                .filter(StoredRedirect::stands)
                .forEach(redirect -> add(event(redirect.stamp(), new Redirect(entry.key(), redirect.target()))));
        return Optional.of(events).filter(unused -> ranks(folded).equals(ranks(entry)));
    }

    private void make(Claim claim) {
        Claim.Writing latest = claim.latest();
        Event made = insert(
                claim,
                "made",
                claim.stamp().time(),
                latest.replacedAt() == claim.sequence() ? Mode.REPLACE : Mode.KEEP_FIRST);
        if (apply(made).outcome() == Outcome.DUPLICATE) {
            addOver(OTHER_VALUE, insert(claim, "made", claim.stamp().time(), Mode.REPLACE));
        } else {
            add(made);
        }
        if (latest.replacedAt() <= claim.sequence()
                && latest.sequence() != claim.sequence()
                && !claim.expiredAt(latest.time())) {
            add(insert(claim, "renewed", latest.time(), Mode.KEEP_FIRST));
        }
    }

    private void promote(Claim claim) {
        Event renewed = insert(claim, "renewed", claim.latest().time(), Mode.REPLACE);
        if (apply(renewed).outcome() == Outcome.DUPLICATE) {
            add(renewed);
        } else {
            addOver(Content.blob(claim.digest(), claim.size()), renewed);
        }
    }

    /** What an insert did depended on the claim that led, which is gone. One of the ledger's own stands in for that meanwhile. */
    private void addOver(Content leading, Event event) {
        Author ledger = new Author(Author.LEDGER.actor(), null, event.author().scope());
        Terms terms = Terms.DEFAULT
                .withMode(Mode.REPLACE)
                .withAttributes(((Insert) event.change()).terms().attributes());
        Selector standIn =
                Selector.ANY.withId(entry.key().id()).withWriter(ledger.actor()).withDigest(leading.digest());
        add(new Event(
                event.eventId() + "-before", ledger, new Insert(entry.key(), leading, terms), event.importedTime()));
        add(event);
        add(new Event(
                event.eventId() + "-after",
                ledger,
                Invalidate.of(entry.key().namespace(), standIn, "stood for a forgotten claim"),
                event.importedTime()));
    }

    private void add(Event event) {
        folded = apply(event).entry();
        events.add(event);
    }

    private RuleResult apply(Event event) {
        return Rules.apply(folded, new LoggedEvent(events.size() + 1L, requireNonNull(event.importedTime()), event));
    }

    private Event insert(Claim claim, String step, Instant time, Mode mode) {
        Claim.Writing latest = claim.latest();
        Terms terms = new Terms(
                claim.attributes(),
                mode,
                latest.verdict(),
                new Aging(null, claim.createdAt(), latest.expiresAt()),
                null,
                null,
                latest.signatures());
        return new Event(
                idOf(claim.stamp()) + "-" + step,
                claim.stamp().author(),
                new Insert(entry.key(), contents.apply(claim), terms),
                time);
    }

    private static Event event(Stamp stamp, Change change) {
        return new Event(idOf(stamp), stamp.author(), change, stamp.time());
    }

    private static String idOf(Stamp stamp) {
        return "restated-" + stamp.time().toEpochMilli() + "-" + stamp.sequence();
    }

    private static List<Facts> ranks(@Nullable Entry entry) {
        return entry == null
                ? List.of()
                : entry.claims().stream()
                        .filter(Claim::stands)
                        .sorted(Claim.BEST_FIRST)
                        .map(Facts::of)
                        .toList();
    }
}
