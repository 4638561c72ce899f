package dev.cacheledger.acceptance.faults;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.model.Outcome;
import dev.cacheledger.model.Reason;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The checker passes a sound history, and fails it after each kind of damage. */
class CheckerTest {
    private final History history = new History();

    @BeforeEach
    void aSoundHistory() {
        put("once1", "a", Outcome.STORED, 1);
        put("once1", "b", Outcome.CONFLICT, 2);
        put("churn1", "c", Outcome.STORED, 3);
        put("leased1", "d", Outcome.FENCED, 4);
        history.invalidations.add(new History.Withdrawn(null, "run-c", 10, 20));
        history.invalidations.add(new History.Withdrawn("churn1", null, 5, History.NEVER));
        history.reads.add(new History.Got(0, "churn1", "c", null, 15, 15));
        history.reads.add(new History.Got(0, "once1", "a", null, 30, 30));
        history.selectors.add(new History.Swept("s", List.of(false, false, false)));
        assertThat(Checker.violations(history)).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"once1, b, winners", "once1, , lost", "churn1, c, stale", "leased1, d, fenced", "once2, a, foreign"})
    void aWrongReadIsFound(String key, String value, String kind) {
        history.reads.add(new History.Got(1, key, value, value == null ? Reason.ABSENT : null, 40, 40));
        assertThat(Checker.violations(history)).singleElement().asString().startsWith(kind);
    }

    @Test
    void aKeyMayBeForgottenAndWrittenAnewOnlyOnceItHasBeenIdleForLongEnough() {
        long late = 2 + Fleet.KEEP.toNanos();
        history.reads.add(new History.Got(1, "once1", null, Reason.ABSENT, late, late));
        put("once1", "e", Outcome.STORED, late + 1);
        assertThat(Checker.violations(history)).isEmpty();

        put("once1", "f", Outcome.CONFLICT, late - 1);
        assertThat(Checker.violations(history))
                .extracting(text -> text.substring(0, text.indexOf(':')))
                .containsExactlyInAnyOrder("lost", "winners");
    }

    @Test
    void aLostWriteAPartialSelectorAndAFailedVerifyAreFound() {
        history.recorded.remove("b");
        history.selectors.add(new History.Swept("t", List.of(true, false, true)));
        history.verifyDifferences = List.of("verify: a row differs");
        assertThat(Checker.violations(history))
                .extracting(text -> text.substring(0, text.indexOf(':')))
                .containsExactlyInAnyOrder("lost", "partial", "verify");
    }

    private void put(String key, String value, Outcome outcome, long time) {
        history.puts.add(new History.Put(key, value, "run-" + value, outcome, time, time));
        history.recorded.put(value, outcome);
    }
}
