package dev.cacheledger.acceptance.console;

import static com.microsoft.playwright.assertions.PlaywrightAssertions.setDefaultAssertionTimeout;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.microsoft.playwright.Locator;
import com.microsoft.playwright.Page;
import com.microsoft.playwright.options.AriaRole;
import dev.cacheledger.acceptance.fixture.Chromium;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.TestNode;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;

/** A test in a browser. It also fails on an uncaught error, a breach of the CSP, or a request to another origin. */
@Tag("clients")
abstract class ConsoleTest {
    private static Chromium chromium;

    final TestNode node = Guarded.node();
    final String ns = TestNode.newNamespace();
    final String api = "/v1/ns/" + ns;
    final List<String> complaints = new ArrayList<>();
    Page page;

    @BeforeAll
    static void launch() {
        setDefaultAssertionTimeout(20_000);
        chromium = new Chromium();
    }

    @AfterAll
    static void quit() {
        chromium.close();
    }

    @BeforeEach
    void openTab() {
        page = chromium.newTab();
        page.onPageError(complaints::add);
        page.onConsoleMessage(message -> {
            if (message.type().equals("error") && !message.text().startsWith("Failed to load resource")) {
                complaints.add(message.text());
            }
        });
        page.onRequest(request -> {
            if (!request.url().startsWith("http://" + node.url().getHost() + ":")) {
                complaints.add("a request to " + request.url());
            }
        });
    }

    @AfterEach
    void closeTab() {
        page.close();
        assertThat(complaints).isEmpty();
    }

    Http as(String name) {
        return node.http().bearing(Guarded.token(name));
    }

    /** {@code key} may be followed by more parameters. */
    Http.Answer put(String writer, String key, byte[] value) {
        Http.Answer answer = as(writer).put(api + "/value?part.key=" + key, value);
        assertThat(answer.status()).as(answer.text()).isEqualTo(200);
        return answer;
    }

    Http.Answer put(String writer, String key, String value) {
        return put(writer, key, value.getBytes(UTF_8));
    }

    Http.Answer entry(String key) {
        return as("reader").get(api + "/entry?part.key=" + key);
    }

    /** Reads a key in a run, and waits until that is in the access trail. */
    void read(String key, String run) {
        String id = as("reader")
                .with("X-Ledger-Run", run)
                .get(api + "/value?part.key=" + key)
                .header("X-Ledger-Id");
        Awaitility.await()
                .until(() -> as("reader").get(api + "/readers?id=" + id).text().contains(run));
    }

    void visit(String view) {
        page.navigate(node.url() + "/#/" + ns + "/" + view);
    }

    /** From a blank page, so that the form that is filled in is never that of the view before. */
    void signIn(String name, String view) {
        page.navigate("about:blank");
        visit(view);
        page.getByLabel("Token").fill(Guarded.token(name));
        page.keyboard().press("Enter");
        button("Sign out").waitFor();
    }

    Locator button(String name) {
        return page.getByRole(AriaRole.BUTTON, new Page.GetByRoleOptions().setName(name));
    }

    Locator link(String name) {
        return page.getByRole(AriaRole.LINK, new Page.GetByRoleOptions().setName(name));
    }

    Locator card(String title) {
        return page.getByRole(AriaRole.REGION, new Page.GetByRoleOptions().setName(title));
    }

    static String brief(Http.Answer written) {
        return written.at("/digest").substring("sha256:".length()).substring(0, 12);
    }

    static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(bytes)) {
            out.write(text.getBytes(UTF_8));
        }
        return bytes.toByteArray();
    }
}
