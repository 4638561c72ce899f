package dev.cacheledger.cli.report;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.api.Json;
import dev.cacheledger.cli.TestFiles;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Verdict;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportFilesTest {
    private static final String REPORT = "{\"recommendation\":{\"kind\":\"Investigate\"}}";

    @Test
    void aPolicysValuesAreFoundInEverySpellingAndNotInComments() {
        assertThat(KdlValues.in("""
                plugin "a" manifest="b" // "no"
                analysis { /* "no" /* "no" */ */
                    file #rel( "c\\u{e9}\\"" ); raw r#"d"e"# #"f"# #true
                    token #env("no")
                    /- gone #rel("no") { also "no"
                        and "no"
                    }
                    one /-"no" /-key="no" g.kdl /-{ x "no"; } \\
                        "h"
                }
                """))
                .extracting(value -> (value.relative() ? "+" : "") + value.text())
                .containsExactly("a", "b", "+cé\"", "d\"e", "f", "g.kdl", "h");
    }

    @Property(seed = "5", tries = 3000)
    void whateverFollowsAReferenceDoesNotHideIt(
            @ForAll
                    @Chars({'r', 'u', '#', '"', '\\', '/', '*', '-', '{', '}', '(', '=', '\n', ' ', '.'})
                    @StringLength(max = 24)
                    String rest) {
        assertThat(KdlValues.in("file #rel(\"a\")\n" + rest)).startsWith(new KdlValues.Value("a", true));
    }

    @Property(seed = "5")
    void aReportIsFoundAfterAnyPreamble(
            @ForAll @Chars({'{', '}', '"', ']', '\n', 'é', '\u001b'}) @StringLength(max = 30) String preamble) {
        assertThat(Report.in(preamble + REPORT + "\nDone")).contains(new Report(REPORT, Verdict.INVESTIGATE));
    }

    @Test
    void aVerdictThatIsNotKnownIsNoReport() {
        assertThat(Report.in(REPORT.replace("Investigate", "Maybe"))).isEmpty();
        assertThat(Report.in(REPORT.substring(0, REPORT.length() - 1))).isEmpty();
    }

    @Test
    void thePolicysHashCoversWhatItsFilesReferToInTurn(@TempDir Path folder) throws IOException {
        Path policy = TestFiles.write(folder.resolve("ci/p.kdl"), "a #rel(\"a.kdl\")\nb \"./b.toml\"");
        TestFiles.write(folder.resolve("ci/a.kdl"), "c #rel(\"words\"); back #rel(\"p.kdl\")");
        Set<String> hashes = new HashSet<>();
        for (String file : List.of("ci/words/1", "ci/words/2", "b.toml", "unrelated")) {
            TestFiles.write(folder.resolve(file), file);
            hashes.add(Policy.read(policy, folder).hash());
        }
        assertThat(hashes).hasSize(3);
        Files.delete(folder.resolve("ci/a.kdl"));
        assertThatThrownBy(() -> Policy.read(policy, folder)).hasMessageContaining("'a.kdl', which does not exist");
    }

    @Test
    void aTargetsLineHasARefUnlessItIsAllAFoldersName(@TempDir Path folder) throws IOException {
        Files.createDirectory(folder.resolve("my app"));
        Path file = TestFiles.write(folder.resolve("t"), "\ufeffmy app\r\n\r\n my app \t v1 # why\r\nh:a/b\r\n");
        assertThat(Target.listedIn(file, folder, "main"))
                .containsExactly(new Target("my app", "main"), new Target("my app", "v1"), new Target("h:a/b", "main"));
    }

    @Test
    void whatIsStoredHasTheGoldenForm(@TempDir Path folder) throws IOException {
        List<String> golden = Files.readAllLines(Path.of("src/test/resources/golden/report-v1.txt"));
        TestFiles.write(folder.resolve("Binary.kdl"), "b");
        Policy policy = Policy.read(TestFiles.write(folder.resolve("Hipcheck.kdl"), "a #rel(\"Binary.kdl\")"), folder);
        Key key = ReportKeys.of(
                LedgerClient.to(URI.create("http://127.0.0.1")).build(),
                policy,
                new Hipcheck(folder, "2222"),
                new PinnedTarget(Target.of("x", null), "example.com/acme/app", "1".repeat(40), "x"));
        assertThat(key.parts()).hasToString(golden.get(0));
        Report report = new Report(REPORT, Verdict.INVESTIGATE);
        assertThat(Report.unpack(HexFormat.of().parseHex(golden.get(1)))).isEqualTo(report);
        assertThat(Report.unpack(report.pack())).isEqualTo(report);
        assertThat(Json.write(new ReviewedFile.Use(
                        1, new KeyId("3".repeat(64)), Digest.of(new byte[0]), "reviewed.txt", 2, "app-3333333")))
                .asString(UTF_8)
                .isEqualTo(golden.get(2));
    }
}
