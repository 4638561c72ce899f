package dev.cacheledger.acceptance.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.assertThat;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.ColorScheme;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.TestNode;
import java.io.IOException;
import java.net.URLEncoder;
import java.time.Instant;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.assertj.core.api.InstanceOfAssertFactories;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

class ConsoleIT extends ConsoleTest {
    private static final String MARKUP = "<img src=x onerror=alert(1)><b id=injected>bold</b>";
    private static final String REPORT = """
            {"repo_name": "app", "failing": [{"analysis": {"name": "binary"}, "concerns": ["found lib.so"]}],
             "recommendation": {"kind": "Investigate", "risk_score": 0.6}}""";

    @Test
    void itsFilesAreServedUnderAStrictPolicy() {
        Http.Answer index = node.http().get("/");
        assertThat(index.header("Content-Security-Policy"))
                .contains("default-src 'none'", "frame-ancestors 'none'")
                .doesNotContain("unsafe");
        assertThat(node.http()
                        .with("If-None-Match", index.header("ETag"))
                        .get("/")
                        .status())
                .isEqualTo(304);
        assertThat(List.of("ConsoleRoutes.class", "..%2Fv1%2Fopenapi.yaml"))
                .allMatch(file -> node.http().get("/console/" + file).status() == 404);

        visit("overview");
        assertThat(page.evaluate("() => { try { document.body.innerHTML = '<b>'; } catch (e) { return e.name; } }"))
                .isEqualTo("TypeError");
        page.getByLabel("Token").waitFor();
        complaints.removeIf(complaint -> complaint.contains("TrustedHTML"));
    }

    @Test
    void aTokenIsCheckedKeptForTheTabAndForgotten() {
        put("writer", "a", "1");
        visit("search");
        page.getByLabel("Token").fill("wrong");
        button("Sign in").click();
        assertThat(page.locator("[role=alert]")).containsText("The token is not known");

        signIn("reader", "search");
        page.reload();
        assertThat(card("All entries")).containsText("key=a");
        assertThat(page.evaluate("localStorage.length + document.cookie")).isEqualTo("0");

        button("Sign out").click();
        visit("search");
        assertThat(page.getByLabel("Token")).isVisible();
        assertThat(page.evaluate("sessionStorage.length")).isEqualTo(0);
    }

    @Test
    void theDiskViewShowsEachKindNamespaceAndTool() {
        put("writer", "a&part.tool=%3Cb%3Emake", new byte[2048]);
        Awaitility.await().until(() -> as("reader").get("/v1/usage").text().contains("\"" + ns + "\""));
        signIn("reader", "disk");

        assertThat(card("By kind")).containsText("snapshots");
        assertThat(card("By namespace and tool").locator("tr", new Locator.LocatorOptions().setHasText("<b>make")))
                .containsText("2.0 KiB");
        assertThat(page.locator(".callout")).containsText("no budget");
    }

    @Test
    void theOverviewChartsTheHitRateAndListsEvents() {
        put("writer", "a", "1");
        as("reader").get(api + "/value?part.key=absent");
        read("a", "build-1");
        signIn("reader", "overview");

        assertThat(page.locator(".tile").first()).containsText("50.0%");
        assertThat(card("Misses by reason")).containsText("absent");
        assertThat(card("Recent events")).containsText("key=a");
        page.locator(".plot").press("End");
        assertThat(page.locator(".readout")).containsText("lookup");
    }

    @Test
    void searchFindsByIdShortcodePartAndWriter() {
        String id = put("writer", "a", "1").at("/id");
        put("admin", "b%20c", "2");
        String shortcode = entry("a").at("/shortcode");
        signIn("reader", "overview");

        for (String name : List.of(id, shortcode)) {
            search(name);
            assertThat(page.locator("h1")).containsText(shortcode);
            page.goBack();
            assertThat(page.locator("h1")).hasText("Overview");
        }
        for (String query : List.of("key=\"b c\"", "writer:admin", "admin", "b c")) {
            search(query);
            assertThat(page.locator(".heading code")).hasText(query);
            assertThat(page.locator("tbody .chip")).hasText(new String[] {"key=b c"});
        }
        search("sha256:short");
        assertThat(card("Matches").locator("[role=alert]")).containsText("short");
    }

    @Test
    void theSearchLanguageReadsBackWhateverItQuotes() {
        Random random = new Random(7);
        String alphabet = "ab \t\n\"\\=:é'#&%";
        List<String> values = IntStream.range(0, 500)
                .mapToObj(i -> random.ints(random.nextInt(8), 0, alphabet.length())
                        .map(alphabet::charAt)
                        .collect(StringBuilder::new, StringBuilder::appendCodePoint, StringBuilder::append)
                        .toString())
                .toList();
        visit("overview");
        assertThat(page.evaluate("""
                async (values) => {
                  const { parseQuery, quoted } = await import('/console/query.js');
                  values.forEach(parseQuery);
                  return values.map((value) => parseQuery(`writer:${quoted(value)} p=${quoted(value)}`))
                    .map(({ writer, parts }) => (writer === parts.p ? writer : null));
                }""", values)).isEqualTo(values);
    }

    @Test
    void aLongListComesAPageAtATime() {
        IntStream.range(0, 55).parallel().forEach(i -> put("writer", "k" + i, "v"));
        signIn("reader", "search");
        assertThat(page.locator("tbody tr")).hasCount(50);
        button("Load more").click();
        assertThat(page.locator("tbody tr")).hasCount(55);
        assertThat(button("Load more")).isHidden();
    }

    @Test
    void anEntryExplainsItselfNowAndInThePast() {
        Http.Answer first = put("writer", "a", "first");
        Http.Answer second = put("admin", "a", "second");
        Instant before = NodeTest.after(Instant.parse(second.at("/time")));
        put("reviewer", "a", "third");
        read("a", "build-7");
        as("admin").post(api + "/invalidations", "{'writer': 'writer', 'reason': 'bad disk'}");
        as("writer").post(api + "/redirects", "{'from': {'parts': {'key': 'a'}}, 'to': {'parts': {'key': 'b'}}}");
        signIn("reader", "entry?id=" + first.at("/id"));

        assertThat(card("Winner")).containsText(second.at("/digest"));
        assertThat(card("Claims")).containsText("Invalidated by admin (bad disk)");
        assertThat(card("Claims")).containsText("The winner came first");
        assertThat(card("Redirect")).containsText("The key's own claim comes first.");
        assertThat(card("Timeline").locator("strong"))
                .hasText(new String[] {"insert", "insert", "insert", "invalidate", "redirect"});
        assertThat(card("Readers")).containsText("build-7");

        page.getByLabel("As of (UTC)")
                .evaluate(
                        "(input, time) => { input.value = time; }",
                        before.toString().replace("Z", ""));
        button("View").click();
        assertThat(card("Winner")).containsText(first.at("/digest"));
        button("Show value").click();
        assertThat(page.locator("pre")).hasText("first");
        link("Back to now").click();
        assertThat(card("Winner")).containsText(second.at("/digest"));
    }

    @Test
    void whatWritersSendStaysText() {
        String key = URLEncoder.encode(MARKUP, UTF_8);
        String id = put("writer", key + "&attr.os=" + key, MARKUP).at("/id");
        signIn("reader", "entry?id=" + id);
        button("Show value").click();

        assertThat(page.locator("pre")).hasText(MARKUP);
        assertThat(page.locator(".heading .chip")).hasText("key=" + MARKUP);
        assertThat(page.locator("#injected, main img")).hasCount(0);
    }

    @Test
    void binaryAndHugeValuesAreCutShort() throws IOException {
        String binary = put("writer", "binary", new byte[5 << 20]).at("/id");
        String packed = put("writer", "packed", gzip("x".repeat(50 << 20))).at("/id");
        signIn("reader", "entry?id=" + binary);
        button("Show value").click();
        assertThat(page.locator(".caption")).hasText("5.0 MiB · binary · the first 256 bytes");

        visit("entry?id=" + packed);
        assertThat(page.locator("pre")).hasCount(0);
        button("Show value").click();
        assertThat(page.locator(".caption")).containsText("over 4.0 MiB unpacked");
        assertThat(page.locator("pre").textContent()).hasSize(200_000);
    }

    @Test
    void aReviewerApprovesTheValueThatWasShown() throws IOException {
        Http.Answer shown = put("writer", "a&verdict=investigate", gzip(REPORT));
        signIn("reviewer", "reviews");
        assertThat(card("Report").locator("table")).containsText("found lib.so");

        Http.Answer later = put("writer", "a&verdict=investigate&mode=replace", "slipped in");
        page.getByLabel("Note").fill("a test fixture");
        button("Approve " + brief(shown)).click();

        assertThat(page.locator("#notice")).containsText("Approved");
        Http.Answer entry = entry("a");
        assertThat(entry.at("/winner/digest")).isEqualTo(shown.at("/digest"));
        assertThat(entry.at("/winner/review/note")).isEqualTo("a test fixture");
        assertThat(entry.at("/claims/1/digest")).isEqualTo(later.at("/digest"));
        assertThat(entry.at("/claims/1/alert")).isEqualTo("true");
        // The reviewed value outranks the later one, so nobody is served that, and it needs no review.
        assertThat(card("Waiting")).containsText("Nothing is waiting");
    }

    @Test
    void anotherValueIsNeverShownUnderAClaimsDigest() {
        Http.Answer first = put("writer", "a", "first");
        signIn("reviewer", "entry?id=" + first.at("/id"));
        button("Show value").waitFor();
        put("writer", "a&mode=replace", "second");
        button("Show value").click();

        assertThat(card("Value")).containsText("and not " + brief(first));
        assertThat(page.locator("pre")).hasCount(0);
    }

    @Test
    void aScopedValueIsSaidToBeUnreadable() {
        Http.Answer scoped = put("pr", "a&verdict=investigate", "from a pull request");
        signIn("reviewer", "reviews");
        assertThat(card("Report")).containsText("only a token of that scope can read it");

        button("Approve").click();
        assertThat(card("Waiting")).containsText("Nothing is waiting");
        assertThat(entry("a").at("/winner/digest")).isEqualTo(scoped.at("/digest"));
    }

    @Test
    void eachRoleIsOfferedOnlyWhatItMayDo() {
        put("writer", "a&verdict=investigate", "report");
        for (String role : List.of("reader", "writer", "reviewer", "admin", "pr")) {
            signIn(role, "reviews");
            assertThat(page.locator("pre")).hasText("report");
            assertThat(button("Approve")).hasCount(List.of("reviewer", "admin").contains(role) ? 1 : 0);
            assertThat(link("Invalidate")).hasCount(role.equals("reader") ? 0 : 1);
            visit("invalidate");
            assertThat(page.locator("h1")).hasText("Invalidate");
            assertThat(button("Preview")).hasCount(role.equals("reader") ? 0 : 1);
            assertThat(page.getByLabel("Writer"))
                    .hasCount(List.of("admin", "pr").contains(role) ? 1 : 0);
            button("Sign out").click();
        }
    }

    @Test
    void conflictsShowWhoDisagrees() {
        put("writer", "agreed", "1");
        put("admin", "agreed", "1");
        put("writer", "disputed", "1");
        put("admin", "disputed", "2");
        signIn("reader", "conflicts");

        assertThat(page.locator(".conflict .chip")).hasText(new String[] {"key=disputed"});
        assertThat(page.locator(".conflict [data-label=Writer]")).hasText(new String[] {"writer", "admin"});
    }

    @Test
    void anInvalidationIsPreviewedBeforeItIsConfirmed() {
        put("writer", "bad", "1");
        put("admin", "good", "2");
        read("bad", "build-9");
        signIn("admin", "search?q=writer:writer");
        link("Invalidate these").click();
        button("Preview").click();
        assertThat(card("Preview")).containsText("1 claim under 1 key");
        assertThat(card("Readers")).containsText("build-9");
        assertThat(entry("bad").at("/status")).isEqualTo("hit");

        page.getByLabel("Reason").fill("bad runner");
        assertThat(button("Confirm")).hasCount(0);
        page.keyboard().press("Enter");
        assertThat(card("Preview")).isFocused();
        page.keyboard().press("Tab");
        page.keyboard().press("Enter");

        assertThat(card("Recent events")).containsText("bad runner");
        assertThat(entry("bad").at("/reason")).isEqualTo("invalidated");
        assertThat(entry("good").at("/status")).isEqualTo("hit");
    }

    @Test
    void aPreviewInTheWrongNamespaceLeadsToTheRightOne() {
        TestNode open = TestNode.shared();
        open.http().put(api + "/value?part.key=" + ns, "1");
        page.navigate(open.url() + "/#/" + TestNode.newNamespace() + "/invalidate?part.key=" + ns);
        button("Preview").click();
        assertThat(card("Preview")).containsText("Nothing matched");
        assertThat(button("Confirm")).hasCount(0);

        link(ns).click();
        assertThat(card("Preview")).hasCount(0);
        button("Preview").click();
        assertThat(card("Preview")).containsText("1 claim under 1 key");
    }

    @Test
    void anOpenServerLogsTheNameThatIsGiven() {
        TestNode open = TestNode.shared();
        String id = open.http().put(api + "/value?part.key=a", "1").at("/id");
        page.navigate(open.url() + "/#/" + ns + "/invalidate?id=" + id);
        link("Set name").click();
        page.getByLabel("Name", new Page.GetByLabelOptions().setExact(true)).fill("opérateur");
        button("Save").click();
        button("Preview").click();
        button("Confirm").click();

        assertThat(card("Claims")).containsText("Invalidated by opérateur");
    }

    @Test
    void everyViewFitsANarrowScreenAndFollowsTheColourScheme() throws IOException {
        String key = "long".repeat(60);
        String id = put("writer", key + "&verdict=investigate", gzip(REPORT)).at("/id");
        put("admin", key, "other");
        page.setViewportSize(360, 740);
        signIn("admin", "overview");

        for (String view : List.of("overview", "search", "entry?id=" + id, "reviews", "conflicts", "invalidate")) {
            page.evaluate("document.querySelector('main').replaceChildren()");
            visit(view + (view.contains("?") ? "&" : "?") + "again");
            page.locator("h1").waitFor();
            assertThat(page.locator("[aria-busy], [role=alert]")).hasCount(0);
            assertThat(page.evaluate("""
                    [document.documentElement, ...document.querySelectorAll('.card')]
                      .filter((box) => box.scrollWidth > box.clientWidth).length""")).as(view).isEqualTo(0);
        }
        Locator body = page.locator("body");
        assertThat(body).hasCSS("background-color", "rgb(246, 247, 248)");
        page.emulateMedia(new Page.EmulateMediaOptions().setColorScheme(ColorScheme.DARK));
        assertThat(body).hasCSS("background-color", "rgb(14, 17, 20)");
    }

    @Test
    void anIdStaysOnOneLineInAWideFont() {
        put("writer", "long".repeat(60) + "&part.more=" + "wide".repeat(60), "x");
        page.setViewportSize(1280, 740);
        signIn("admin", "search");
        page.locator("td a.code").waitFor();
        page.evaluate("document.body.style.letterSpacing = '0.3em'");
        assertThat(page.evaluate(
                        "[...document.querySelectorAll('td a.code, td code')].map((id) => id.getClientRects().length)"))
                .asInstanceOf(InstanceOfAssertFactories.LIST)
                .containsOnly(1);
    }

    /** By keyboard alone. */
    private void search(String query) {
        assertThat(page.locator("main[aria-busy]")).hasCount(0);
        page.keyboard().press("/");
        page.keyboard().insertText(query);
        page.keyboard().press("Enter");
    }
}
