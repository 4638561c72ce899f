package dev.cacheledger.access;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.event.Author;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PermitTest {
    private static final Namespace NS = new Namespace("builds");

    @ParameterizedTest
    @CsvSource(nullValues = "-", textBlock = """
            read,   -,  right, read
            write,  -,  right, read write
            review, -,  right, read write review
            admin,  -,  right, read write review admin
            admin,  pr, right, read write
            admin,  -,  -,     read
            admin,  -,  wrong, ''
            """)
    void aCallerGetsThePermitsOfItsRoleAndAWrongTokenGetsNone(
            String role, String scope, String token, String expected) {
        Identity known = new Identity(
                "ci", Digest.of("right".getBytes(UTF_8)), null, Grants.parse("grants", Map.of("builds", role)), scope);
        Caller caller = new CallerDirectory(List.of(known), new Grants(Map.of("builds", Role.READ)), Map.of())
                .authenticate(new Offered(token, null, "mallory", null), null);
        Map<String, Supplier<Permit>> permits = Map.of(
                "read", () -> new Permit.Read(caller, NS),
                "write", () -> new Permit.Write(caller, NS, null),
                "review", () -> new Permit.Review(caller, NS, null),
                "admin", () -> new Permit.Admin(caller, NS));
        permits.forEach((name, permit) -> {
            if (expected.contains(name)) {
                assertThat(permit.get().author().actor()).isEqualTo(token == null ? "anonymous" : "ci");
            } else {
                assertThatThrownBy(permit::get).as(name).isInstanceOf(Denied.class);
            }
        });
    }

    @Test
    void onlyAnOpenServerBelievesAClaimedName() {
        assertThat(CallerDirectory.OPEN
                        .authenticate(new Offered("any", null, "runner-7", "42"), null)
                        .author())
                .isEqualTo(new Author("runner-7", "42", null));
    }
}
