package dev.cacheledger.query;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Access;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Decision;
import dev.cacheledger.model.Times;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * That one run was served what another wrote.
 *
 * @param writerRun null for claims that have none
 * @param readerRun likewise
 * @param first when it was first served any of that
 */
public record Dependency(
        @Nullable String writerRun, String reader, @Nullable String readerRun, long hits, Instant first, Instant last) {
    /** A query gives at most this many, so an answer with as many may be incomplete. */
    public static final int MAX = 100_000;

    static Dependency of(Access.Tally tally, Decision.Served served) {
        Author reader = tally.decision().reader();
        return new Dependency(
                served.writer().run(), reader.actor(), reader.run(), tally.count(), tally.first(), tally.last());
    }

    /** Joins the partitions' answers. */
    public static List<Dependency> merge(List<List<Dependency>> answers) {
        return page().addAll(answers);
    }

    static SummedPage<Dependency> page() {
        return new SummedPage<>(null, MAX, Dependency::place, Dependency::plus);
    }

    /** None of the names can be empty, or hold a control character. */
    private String place() {
        return String.join("\1", requireNonNullElse(writerRun, ""), requireNonNullElse(readerRun, ""), reader);
    }

    private Dependency plus(Dependency other) {
        return new Dependency(
                writerRun,
                reader,
                readerRun,
                hits + other.hits,
                Times.earlier(first, other.first),
                Times.later(last, other.last));
    }
}
