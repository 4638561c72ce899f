package dev.cacheledger.audit;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Decision;
import dev.cacheledger.event.Labels;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Times;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** What one namespace has for the trail since it was last sent, with equal decisions counted. */
final class UnsentAccesses {
    /** Together these keep a record under Kafka's default size limit, even with every name and label at its longest. */
    private static final int ITEMS_PER_RECORD = 300;

    private static final int LABEL_SETS_PER_RECORD = 50;

    private final Namespace namespace;
    private final Map<Decision, Access.Tally> tallies = new HashMap<>();
    private final Map<Author, Access.Activity> activities = new HashMap<>();

    /** The lookups that were not recorded. */
    long dropped;

    UnsentAccesses(Namespace namespace) {
        this.namespace = namespace;
    }

    /** Returns whether it was the first of its kind. */
    boolean add(Access.Tally tally) {
        return tallies.merge(tally.decision(), tally, Access.Tally::plus).count() == tally.count();
    }

    /** Likewise. */
    boolean add(Access.Activity activity) {
        int before = activities.size();
        activities.merge(activity.author(), activity, Access.Activity::plus);
        return activities.size() > before;
    }

    List<Access> records() {
        List<Access> records = new ArrayList<>();
        for (List<Access.Tally> some : split(tallies.values(), UnsentAccesses::authorsOf)) {
            records.add(new Access(namespace, latest(some, Access.Tally::last), some));
        }
        for (List<Access.Activity> some : split(activities.values(), activity -> List.of(activity.author()))) {
            records.add(new Access(namespace, latest(some, Access.Activity::last), List.of(), some, 0));
        }
        if (dropped > 0) {
            records.add(new Access(namespace, Instant.now(), List.of(), List.of(), dropped));
        }
        return records;
    }

    private static <T> List<List<T>> split(Collection<T> items, Function<T, List<Author>> authors) {
        List<List<T>> parts = new ArrayList<>();
        Set<Labels> sets = new HashSet<>();
        for (T item : items) {
            if (parts.isEmpty()
                    || parts.get(parts.size() - 1).size() == ITEMS_PER_RECORD
                    || sets.size() >= LABEL_SETS_PER_RECORD) {
                parts.add(new ArrayList<>());
                sets.clear();
            }
            parts.get(parts.size() - 1).add(item);
            authors.apply(item).forEach(author -> sets.add(author.labels()));
        }
        return parts;
    }

    private static List<Author> authorsOf(Access.Tally tally) {
        Decision decision = tally.decision();
        return decision.served() == null
                ? List.of(decision.reader())
                : List.of(decision.reader(), decision.served().writer());
    }

    private static <T> Instant latest(List<T> items, Function<T, Instant> times) {
        return items.stream().map(times).reduce(Times::later).orElseThrow();
    }
}
