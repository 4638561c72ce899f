package dev.cacheledger.acceptance.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Http;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class RunViewsIT extends ConsoleTest {
    private static final String MARKUP = "<b id=injected>a/b</b>";

    @Test
    void aRunsPageLeadsFromTheListToItsNeighboursAndKeepsNamesAsText() {
        chain();
        signIn("reader", "runs");
        assertThat(card("Newest first").locator("tbody tr")).hasCount(3);
        link("runner=middle-runner").click();
        assertThat(card("Newest first").locator("tbody tr")).hasCount(1);
        card("Newest first").locator("a.quiet").click();
        assertThat(page.locator("h1")).containsText("Run middle");
        assertThat(card("Misses")).containsText("Never written");
        assertThat(card("Hits")).containsText("key=poison");
        assertThat(card("Writes")).containsText("key=tainted");
        assertThat(card("Dependencies").locator(".edge")).hasCount(2);
        card("Dependencies").locator("a").last().click();
        assertThat(page.locator("h1")).containsText(MARKUP);
        assertThat(page.locator("#injected")).hasCount(0);
    }

    @Test
    void aSearchByLabelLeadsToAPreviewOfTheCascade() {
        chain();
        as("reader").get(api + "/value?part.key=poison");
        signIn("admin", "search?q=label:runner%3Dbad-runner");
        assertThat(card("Readers")).containsText("middle");
        link("Invalidate these").click();
        page.getByLabel("Cascade").check();
        button("Preview").click();
        assertThat(card("Preview")).containsText("1 claim of 2 later runs");
        assertThat(card("Runs to repeat")).containsText("Not traced: Readers that named no run");
        assertThat(entry("tainted").at("/status")).isEqualTo("hit");
        job("latecomer").get(api + "/value?part.key=poison");
        button("Confirm invalidation").click();
        assertThat(card("Runs to repeat")).containsText("latecomer");
        assertThat(page.getByText("Invalidated.")).isVisible();
        assertThat(entry("tainted").at("/reason")).isEqualTo("invalidated");
    }

    @Test
    void aConflictShowsWhichOutputsDiffer() {
        for (String run : List.of("AA", "AQ")) {
            job(run).put(
                            "/bazel/" + ns + "/ac/" + "1".repeat(64),
                            "{\"outputFiles\":[{\"path\":\"same.a\",\"contents\":\"AA\"},{\"path\":\"stamp.h\",\"contents\":\""
                                    + run + "\"}]}");
        }
        signIn("reader", "conflicts");
        assertThat(page.locator(".conflict .caption")).hasText("They differ in stamp.h.");
        page.locator(".conflict a.code").click();
        assertThat(card("Outputs")).containsText("2 outputs, of 2 B");
    }

    private void chain() {
        job("bad").put(api + "/value?part.key=poison", "x");
        Stream.of("poison", "tainted").forEach(key -> job("middle").get(api + "/value?part.key=" + key));
        job("middle").put(api + "/value?part.key=tainted", "x");
        job(MARKUP).get(api + "/value?part.key=tainted");
    }

    private Http job(String run) {
        return as("writer").with("X-Ledger-Run", run).with("X-Ledger-Writer", run + "-runner");
    }
}
