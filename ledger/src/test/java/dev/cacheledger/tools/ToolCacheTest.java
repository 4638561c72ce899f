package dev.cacheledger.tools;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.access.Denied;
import dev.cacheledger.ledger.LedgerTest;
import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.query.Unavailable;
import java.util.Map;
import org.junit.jupiter.api.Test;

class ToolCacheTest extends LedgerTest {
    private static final Map<String, String> KEY = Map.of("key", "ab");

    @Test
    void aToolThatOverwritesGetsItsNewValueUnlessTheNamespaceIsImmutable() {
        ToolCache ccache = new CcacheCache(local.ledger).values();
        local.await(() -> ccache.put(alice, KEY, local.body("first")));
        assertThat(local.await(() -> ccache.put(bob, KEY, local.body("second"))))
                .isEqualTo(Outcome.REPLACED);

        local.settings = new NamespaceSettings(null, null, 1, 4096, null, true);
        assertThat(local.await(() -> ccache.put(alice, KEY, local.body("third"))))
                .isEqualTo(Outcome.CONFLICT);
        assertThatThrownBy(() -> ccache.delete(alice, KEY)).isInstanceOf(Denied.class);
        assertThat(local.read(() -> ccache.get(bob, KEY, ValueFilter.ANY))).isEqualTo("second");
    }

    @Test
    void aNodeThatIsNotReadyMissesAndRefusesAnUploadBeforeItAppends() {
        ToolCache ccache = new CcacheCache(local.ledger).values();
        local.await(() -> ccache.put(alice, KEY, local.body("first")));
        local.ready = false;
        assertThat(local.read(() -> ccache.get(bob, KEY, ValueFilter.ANY))).isEqualTo("miss");
        assertThatThrownBy(() -> local.await(() -> ccache.put(bob, KEY, local.body("second"))))
                .isInstanceOf(Unavailable.class);
        local.ready = true;
        assertThat(local.read(() -> ccache.get(bob, KEY, ValueFilter.ANY))).isEqualTo("first");
    }

    @Test
    void aBrokenArchiveThatWasStoredUncheckedGivesWayToAGoodOne() {
        ArchiveCache gradle = ArchiveCache.forGradle(local.ledger);
        local.await(() -> new ToolCache(local.ledger, "gradle", Mode.KEEP_FIRST).put(alice, KEY, local.body("")));
        local.await(() -> gradle.put(bob, KEY, local.body("good"), Map.of()));
        assertThat(local.read(() -> gradle.get(bob, KEY))).isEqualTo("good");
    }
}
