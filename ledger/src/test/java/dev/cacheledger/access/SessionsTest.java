package dev.cacheledger.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.api.SessionRequest;
import dev.cacheledger.api.SessionView;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Labels;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.oidc.IdTokens;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SessionsTest {
    private static final Namespace NS = new Namespace("builds");
    private static final SessionRequest PLAIN = new SessionRequest(null, null, null, null);

    private CallerDirectory directory = directory("secret", "write", null);
    private final Sessions sessions = sessionsWith(1);

    @Test
    void aSessionCarriesItsJobWhateverTheRequestSays() {
        SessionView session =
                start("secret", new SessionRequest(NS, "42", Map.of("runner", "r7", "commit", "abc"), null));
        Caller caller = sessions.authenticate(new Offered(session.token(), null, "other", "43"))
                .await();
        assertThat(caller.author())
                .isEqualTo(new Author("ci", "42", null, Labels.of(Map.of("runner", "r7", "commit", "abc"))));
        assertThat(List.of(caller.may(NS, Role.WRITE), caller.may(NS, Role.REVIEW)))
                .containsExactly(true, false);
        assertThat(session.toString()).doesNotContain(session.token());
    }

    @Test
    void aSessionNeverHasMoreThanItsTokenHasNow() {
        String token = start("secret", PLAIN).token();
        directory = directory("secret", "read", null);
        assertThat(List.of(callerOf(token).may(NS, Role.READ), callerOf(token).may(NS, Role.WRITE)))
                .containsExactly(true, false);
        for (CallerDirectory changed :
                List.of(directory("rotated", "write", null), directory("secret", "write", "pr"))) {
            directory = changed;
            assertThat(callerOf(token).proof()).isEqualTo(Caller.Proof.ENDED_SESSION);
        }
    }

    @Test
    void aSessionOfAnOpenServerEndsWhenThatGetsTokens() {
        CallerDirectory guarded = directory;
        directory = CallerDirectory.OPEN;
        SessionView session =
                sessions.start(new Offered(null, null, "alice", null), PLAIN).await();
        assertThat(callerOf(session.token()).author()).isEqualTo(new Author("alice", session.run(), null));
        directory = guarded;
        assertThat(callerOf(session.token()).proof()).isEqualTo(Caller.Proof.ENDED_SESSION);
    }

    @Test
    void aSessionCannotOutliveTheOneThatItWasMadeFromNorLeaveItsScope() {
        directory = directory("secret", "write", "pr");
        SessionView parent = start("secret", new SessionRequest(NS, "42", null, Duration.ofMinutes(1)));
        SessionView child = start(parent.token(), PLAIN);
        assertThat(child).usingRecursiveComparison().ignoringFields("token").isEqualTo(parent);
        assertThat(child.scope()).isEqualTo("pr");

        SessionView brief = start("secret", new SessionRequest(null, null, null, Duration.ofMillis(1)));
        while (!Instant.now().isAfter(brief.expiresAt())) {
            Thread.onSpinWait();
        }
        assertThatThrownBy(() -> start(brief.token(), PLAIN))
                .isInstanceOf(Denied.class)
                .hasMessageContaining("expired");
    }

    @Test
    void whatCannotBeGivenIsRefused() {
        assertThatThrownBy(() -> start(null, PLAIN)).isInstanceOf(Denied.class);
        assertThatThrownBy(() -> start("wrong", PLAIN)).isInstanceOf(Denied.class);
        assertThatThrownBy(() -> start("secret", new SessionRequest(new Namespace("other"), null, null, null)))
                .isInstanceOf(Denied.class);
        assertThatThrownBy(() -> start("secret", new SessionRequest(null, null, null, Duration.ofDays(3))))
                .isInstanceOf(BadInput.class);
        assertThatThrownBy(() -> start("secret", new SessionRequest(null, null, Map.of("run", "1"), null)))
                .isInstanceOf(BadInput.class);
    }

    @ParameterizedTest
    @CsvSource(
            nullValues = "-",
            value = {"runner-7, runner-7", "secret, -", "cls_abc, -"})
    void underATokenTheUserNameIsTheRunnerUnlessItIsASecret(String user, String runner) {
        Author author = sessions.authenticate(new Offered("secret", null, user, null))
                .await()
                .author();
        assertThat(author.actor()).isEqualTo("ci");
        assertThat(author.labels().values().get("runner")).isEqualTo(runner);
    }

    @Property(seed = "17", tries = 500)
    void anAlteredTokenOrAnotherLedgersProvesNothing(@ForAll long seed) {
        Random random = new Random(seed);
        String token = start("secret", PLAIN).token();
        StringBuilder altered = new StringBuilder(token);
        int at = random.nextInt(token.length());
        altered.replace(
                at,
                at + random.nextInt(3),
                Character.toString(random.nextInt(' ', 300)).repeat(random.nextInt(2)));
        assertThat(callerOf(altered.toString()).may(NS, Role.READ)).isEqualTo(token.contentEquals(altered));
        assertThat(sessionsWith(2)
                        .authenticate(new Offered(token, null, null, null))
                        .await()
                        .proof())
                .isEqualTo(Caller.Proof.ENDED_SESSION);
    }

    private Sessions sessionsWith(int key) {
        return new Sessions(
                () -> directory,
                SignedTokens.ofSessions(new byte[] {(byte) key}),
                new IdTokens(List::of, InstantSource.system()),
                () -> {});
    }

    private SessionView start(String token, SessionRequest request) {
        return sessions.start(new Offered(token, null, null, null), request).await();
    }

    private Caller callerOf(String token) {
        return sessions.authenticate(new Offered(token, null, null, null)).await();
    }

    private static CallerDirectory directory(String token, String role, String scope) {
        Identity ci = new Identity(
                "ci", Digest.of(token.getBytes(UTF_8)), null, Grants.parse("grants", Map.of("builds", role)), scope);
        return new CallerDirectory(List.of(ci), Grants.NONE, Map.of());
    }
}
