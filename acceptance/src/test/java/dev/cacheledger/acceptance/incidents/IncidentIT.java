package dev.cacheledger.acceptance.incidents;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import dev.cacheledger.acceptance.fixture.Cli;
import dev.cacheledger.acceptance.fixture.Guarded;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.acceptance.fixture.Program;
import dev.cacheledger.acceptance.fixture.Ran;
import dev.cacheledger.acceptance.fixture.Scratch;
import dev.cacheledger.acceptance.fixture.TestNode;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.client.LeaseOptions;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.client.Turn;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Content;
import dev.cacheledger.event.Event;
import dev.cacheledger.event.Insert;
import dev.cacheledger.event.Selector;
import dev.cacheledger.event.Terms;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.producer.LedgerProducer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A command that did nothing says so, and one that destroys asks first. */
class IncidentIT extends NodeTest {
    /** Other tests share the node, so this name is the writer, the run and the key of this test alone. */
    private final String bad = "bad" + ns;

    private final String other = TestNode.newNamespace();
    private final Cli misplaced = node.cli(other);
    private final String nothingButHere =
            "Nothing matched in the namespace " + other + ". It would match in " + ns + " (use -n " + ns + ").";

    @TempDir
    Path folder;

    @Test
    void everySelectorInTheWrongNamespaceSaysSoAndNamesTheRightOne() throws IOException {
        cli.with("CACHELEDGER_RUN", bad)
                .run("put", bad, "--value", bad, "--as", bad)
                .ok();
        Key key = client.key(bad);
        String shortcode = client.entry(key, ReadOptions.DEFAULT).shortcode();
        for (String selector : List.of(
                bad,
                key.id().hex(),
                shortcode,
                "--id " + key.id().hex(),
                "--id " + shortcode,
                "--writer " + bad,
                "--run " + bad,
                "--part key=" + bad,
                "--digest " + Digest.of(utf8(bad)),
                "--since 1h --writer " + bad)) {
            for (String mode : List.of("", " --dry-run", " --purge")) {
                assertThat(misplaced
                                .run(words("invalidate " + selector + mode))
                                .ok()
                                .out())
                        .as(selector + mode)
                        .isEqualTo(nothingButHere + "\n");
                JsonNode answer = misplaced
                        .run(words("invalidate --json " + selector + mode))
                        .ok()
                        .json();
                assertThat(answer.get("matched").asText() + answer.get("elsewhere"))
                        .isEqualTo("0[\"" + ns + "\"]");
            }
        }
        assertThat(read(key)).isEqualTo(bad);
        assertThat(cli.run("invalidate", "--until", "1h").ok().out())
                .startsWith("Nothing matched in the namespace " + ns);
        assertThat(cli.run("invalidate", "--writer", bad + "x").ok().out())
                .isEqualTo("Nothing matched in the namespace " + ns + ".\n");
    }

    @Test
    void anInvalidationSaysHowMuchItWithdrewAndARepeatThatNothingWasLeft() throws IOException {
        as(bad).put(client.key("k"), utf8("x"));
        as("good").put(client.key("k"), utf8("y"));
        as("good").redirect(client.key("alias"), client.key("k"));
        as("release").get(client.key("k"));
        assertThat(cli.run("invalidate", "alias").ok().out()).startsWith("Withdrew the redirects of 1 key in " + ns);
        assertThat(cli.run("invalidate", "k").ok().out())
                .startsWith("Withdrew 2 claims under 1 key in " + ns + ", as of");
        assertThat(cli.run("invalidate", "--writer", bad, "--dry-run").ok().out())
                .startsWith("Nothing matched in the namespace " + ns + ". 1 claim had been withdrawn already.")
                .contains("Served to:", "release");
        assertThat(misplaced.run("invalidate", "--writer", bad).ok().out()).doesNotContain("would match");
        JsonNode answer = cli.run("invalidate", "k", "--json").ok().json();
        assertThat(answer.get("outcome").asText()).isEqualTo("applied");
        assertThat(answer.get("withdrawn").asInt()).isEqualTo(2);
    }

    @Test
    void aBuildToolsHashIsPointedOutAsOnePartOfItsKey() {
        client.put(client.key(Map.of("tool", "gradle", "key", bad)), utf8("x"));
        assertThat(cli.run("invalidate", bad).ok().out())
                .startsWith("Nothing matched")
                .contains("--part key=" + bad + " would match in " + ns);
    }

    @Test
    void anInvalidationThatMatchesNothingStillBreaksALease() {
        Key key = client.key(bad);
        try (Turn turn = client.lease(key, LeaseOptions.DEFAULT)) {
            assertThat(cli.run("invalidate", bad).ok().out()).startsWith("Nothing matched");
            assertThat(client.put(key, utf8("late"), PutOptions.DEFAULT.withLease(turn.token()))
                            .outcome())
                    .isEqualTo(Outcome.FENCED);
        }
    }

    @Test
    void theCountOfAnInvalidationIsCutShortAndThatOfAPurgesQuestionIsNot() {
        try (LedgerProducer producer = node.producer(bad)) {
            IntStream.range(0, 1200)
                    .mapToObj(n -> producer.append(Event.of(
                            Author.of(bad), new Insert(client.key("k" + n), Content.inline(utf8("x")), Terms.DEFAULT))))
                    .toList()
                    .forEach(CompletableFuture::join);
        }
        // Reads are declined while the fold is far behind.
        Awaitility.await()
                .ignoreExceptions()
                .until(() -> client.list(Selector.ANY).findAny().isPresent());
        assertThat(cli.runAtTerminal("invalidate", "--since", "30d", "--purge")
                        .exiting(1)
                        .err())
                .contains("the bytes of 1200 values");
        assertThat(cli.run("invalidate", "--writer", bad).ok().out())
                .startsWith("Withdrew at least 1000 claims under 1000 keys");
        assertThat(cli.run("invalidate", "--all", "--dry-run").ok().out()).startsWith("Nothing matched");
    }

    @Test
    void onlyNamespacesThatTheCallerMayReadAreNamedAndAScopeIsPointedOut() {
        Cli here = Guarded.node().cli(ns);
        Cli elsewhere = Guarded.node().cli("elsewhere");
        holding(here, "writer").run("put", bad, "--value", "x").ok();
        assertThat(holding(elsewhere, "stranger").run("invalidate", bad).ok().all())
                .isEqualTo("Nothing matched in the namespace elsewhere.\n");
        assertThat(holding(elsewhere, "writer").run("invalidate", bad).ok().out())
                .contains("It would match in " + ns);
        assertThat(holding(here, "pr").run("invalidate", bad).ok().out())
                .contains("Nothing matched", "confined to the scope pr");
        holding(here, "reader").run("invalidate", bad).exiting(3);
        assertThat(holding(here, "writer").run("invalidate", bad).ok().out()).startsWith("Withdrew 1 claim");
    }

    @Test
    void aPurgeAsksAtATerminalAndNowhereElse() {
        for (String key : List.of("a", "b", "c")) {
            as(bad).put(client.key(key), Scratch.bytes(key.charAt(0), 9000));
        }
        for (String answer : List.of("", "\n", "no\n")) {
            assertThat(cli.typing(answer)
                            .runAtTerminal("invalidate", "--since", "30d", "--purge")
                            .exiting(1)
                            .err())
                    .contains("the bytes of 3 values for good? [y/N]");
        }
        assertThat(client.get(client.key("a"))).isPresent();
        assertThat(List.of(
                        cli.typing("y\n").runAtTerminal("invalidate", "a", "--purge"),
                        cli.runAtTerminal("invalidate", "b", "--purge", "--yes"),
                        cli.run("invalidate", "c", "--purge")))
                .allSatisfy(ran -> assertThat(ran.ok().out())
                        .isEqualTo("Withdrew 1 claim under 1 key in " + ns + ". Deleted 1 blob.\n"));
        assertThat(misplaced
                        .runAtTerminal("invalidate", "--writer", bad, "--purge")
                        .ok()
                        .all())
                .startsWith("Nothing matched")
                .doesNotContain("[y/N]");
    }

    @Test
    void aPurgeAlsoAsksAboutBytesThatNoStandingClaimHas() {
        as(bad).put(client.key(bad), Scratch.bytes(1, 9000));
        client.invalidate(Invalidation.all());
        assertThat(cli.runAtTerminal("invalidate", bad, "--purge").exiting(1).err())
                .contains("the bytes of 1 value");
        assertThat(cli.run("invalidate", bad, "--purge", "--dry-run").ok().out())
                .contains("Would delete the bytes of 1 value.");
        assertThat(cli.runAtTerminal(
                                "invalidate", "--digest", Digest.of(utf8(bad)).toString(), "--purge")
                        .exiting(1)
                        .err())
                .contains("any other blob with that digest");
        assertThat(cli.run("invalidate", bad, "--purge").ok().out())
                .isEqualTo("No standing claim matched in " + ns + ". Deleted 1 blob.\n");
    }

    @Test
    void searchesTellAnEmptyFindingFromAWrongNamespace() {
        as(bad).put(client.key(bad), utf8("x"));
        for (String command :
                List.of("readers", "readers --json", "log", "log --format csv", "conflicts", "conflicts --json")) {
            assertThat(misplaced.run(words(command + " --writer " + bad)).ok().err())
                    .as(command)
                    .isEqualTo("cacheledger: " + nothingButHere + "\n");
        }
        assertThat(misplaced.run("readers", "--part", "key=" + bad).ok().err()).contains(nothingButHere);
        assertThat(misplaced.run("list", "--writer", bad).ok().err()).contains("Some do in " + ns);
        assertThat(cli.run("readers", "--writer", bad).ok().err()).contains("nobody was served");
        assertThat(cli.run("conflicts").ok().err()).contains("no writers disagree");
        assertThat(cli.run("log").ok().err()).isEmpty();
        assertThat(cli.run("invalidate", bad, "--dry-run").ok().out()).contains("Nobody was served");
    }

    @Test
    void aCopyOrAChangeThatHadNoEffectSaysSo() {
        as(bad).put(client.key(bad), utf8("x"));
        client.put(client.key("own"), utf8("y"));
        assertThat(misplaced
                        .run("restore", "--to", folder.resolve("a").toString())
                        .ok()
                        .err())
                .contains("Nothing matched", "There are claims in");
        assertThat(cli.run("restore", "--to", folder.resolve("b").toString(), "--at", "1h")
                        .ok()
                        .err())
                .contains("had no winners at");
        assertThat(export("-n", other).err()).contains("the export is empty");
        assertThat(export("-n", ns, "--without-writer", "typo").err())
                .contains("Nothing matched --without-writer typo");
        assertThat(export("-n", ns, "--without-writer", bad).err()).isEmpty();
        assertThat(misplaced.run("review", bad).exiting(1).out()).contains("It has one in " + ns);
        assertThat(misplaced.run("redirect", "alias", bad).ok().err())
                .contains("serves nothing yet", "It has one in " + ns);
        assertThat(cli.run("redirect", "own", bad).ok().err()).contains("still serves its own value");
        assertThat(cli.run("redirect", "alias", bad).ok().err()).isEmpty();
        assertThat(cli.runAtTerminal("report", "clear").ok().err())
                .contains("Nothing matched")
                .doesNotContain("[y/N]");
    }

    @Test
    void withTheTrailOffNobodyIsSaidNotToHaveBeenServed() {
        try (TestNode untracked = new TestNode("accessTrail: {enabled: false}").start()) {
            Cli there = untracked.cli(ns);
            there.run("put", "k", "--value", "x", "--as", bad).ok();
            there.run("get", "k").ok();
            for (String command : List.of("invalidate k --dry-run", "readers --writer " + bad, "stats")) {
                assertThat(there.run(words(command)).ok().all())
                        .contains("the access trail is off")
                        .doesNotContainIgnoringCase("nobody")
                        .doesNotContain("no lookups");
            }
        }
    }

    @Test
    void aServerThatRefusesToCountIsStillSentTheInvalidation() throws IOException {
        List<String> applied = new CopyOnWriteArrayList<>();
        HttpServer server = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        server.createContext("/", exchange -> {
            String request = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
            boolean refused = request.contains("\"dryRun\":true");
            if (!refused) {
                applied.add(request);
            }
            exchange.sendResponseHeaders(refused ? 403 : 200, 0);
            exchange.getResponseBody()
                    .write(utf8(refused ? "{\"status\":403,\"detail\":\"no\"}" : "{\"outcome\":\"applied\"}"));
            exchange.close();
        });
        server.start();
        try {
            String url = "http://127.0.0.1:" + server.getAddress().getPort();
            assertThat(cli.run("invalidate", "--writer", bad, "--url", url).ok().out())
                    .contains("could not be counted");
            assertThat(applied).singleElement().asString().contains(bad).doesNotContain("count");
        } finally {
            server.stop(0);
        }
    }

    private Ran export(String... options) {
        return cli.run(Program.join(List.of("export", folder.resolve("all.tar").toString()), options))
                .ok();
    }

    private static Cli holding(Cli cli, String token) {
        return cli.with("CACHELEDGER_TOKEN", Guarded.token(token));
    }

    private static String[] words(String line) {
        return line.split(" ", -1);
    }
}
