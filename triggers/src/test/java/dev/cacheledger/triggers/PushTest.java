package dev.cacheledger.triggers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.api.Json;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.triggers.Decision.Reason;
import java.util.Collections;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class PushTest {
    private static final String A = "a".repeat(40);
    private static final String B = "b".repeat(40);
    private static final String NONE = "0".repeat(40);
    private static final String MAIN = "refs/heads/main";

    private static Push.Commit commit(String message, String... modified) {
        return new Push.Commit(B, message, List.of(), List.of(modified), List.of());
    }

    private static Reason judge(Provider provider, Push push) {
        Decision decision = push.judge(provider, List.of("ci/on.yml")).get(0);
        assertThat(decision.redirect()).isEqualTo(decision.reason() == Reason.UNTOUCHED);
        return decision.reason();
    }

    private static Reason judge(Push push) {
        return judge(Provider.GITHUB, push);
    }

    private static Reason judge(List<Push.Commit> commits) {
        return judge(new Push(MAIN, A, B, false, commits));
    }

    @Test
    void onlyAnUnforcedMoveOfABranchCanProveAnything() {
        List<Push.Commit> other = List.of(commit("x", "README"));
        assertThat(judge(other)).isEqualTo(Reason.UNTOUCHED);
        assertThat(judge(new Push(MAIN, NONE, B, false, other))).isEqualTo(Reason.CREATED);
        assertThat(judge(new Push(MAIN, A, NONE, false, other))).isEqualTo(Reason.DELETED);
        assertThat(judge(new Push(MAIN, B, B, false, other))).isEqualTo(Reason.NOT_MOVED);
        assertThat(judge(new Push("refs/tags/v1", A, B, false, other))).isEqualTo(Reason.NOT_A_BRANCH);
        assertThat(judge(new Push(MAIN, A, B, true, other))).isEqualTo(Reason.FORCED);
        assertThat(judge(new Push(MAIN, A, B, null, other))).isEqualTo(Reason.UNPROVEN);
        assertThat(judge(Provider.GITLAB, new Push(MAIN, A, B, false, other))).isEqualTo(Reason.UNPROVEN);
    }

    @Test
    void everyCommitMustListItsFilesAndLeaveThePathAlone() {
        assertThat(judge(List.of(commit("x", "ci/on.yml"), commit("y", "README"))))
                .isEqualTo(Reason.TOUCHED);
        assertThat(judge(List.of(commit("x", "ci")))).isEqualTo(Reason.TOUCHED);
        assertThat(judge(List.of(commit("x", "ci/on.yml.bak", "ci/on")))).isEqualTo(Reason.UNTOUCHED);
        assertThat(judge(List.of())).isEqualTo(Reason.INCOMPLETE);
        assertThat(judge(List.of(commit("large"), commit("y", "README")))).isEqualTo(Reason.INCOMPLETE);
        assertThat(judge(new Push(MAIN, B, A, false, List.of(commit("x", "README")))))
                .isEqualTo(Reason.INCOMPLETE);
        assertThat(judge(Collections.nCopies(2047, commit("x", "README")))).isEqualTo(Reason.UNTOUCHED);
        assertThat(judge(Collections.nCopies(2048, commit("x", "README")))).isEqualTo(Reason.INCOMPLETE);
        assertThat(judge(List.of(commit("Merge branch 'main'", "README")))).isEqualTo(Reason.MERGE);
        assertThat(judge(List.of(commit("Merge pull request #1", "README")))).isEqualTo(Reason.UNTOUCHED);
    }

    @Property(seed = "5")
    void aDamagedPayloadIsReadOrRefused(@ForAll @IntRange(max = 400) int at, @ForAll byte damage) {
        byte[] body = Json.write(new Push(MAIN, A, B, false, List.of(commit("x", "README"))));
        body[at % body.length] = damage;
        try {
            Delivery delivery = new Delivery(Provider.GITHUB, "push", "", body);
            assertThat(delivery.repos()).isEmpty();
            assertThat(delivery.push().judge(Provider.GITHUB, List.of("x"))).hasSize(1);
        } catch (BadInput e) {
            assertThat(e.field()).isIn("body", "before", "after");
        }
    }
}
