package dev.cacheledger.triggers;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SectionTest {
    private static Section of(String yaml) {
        return Section.of(yaml.getBytes(UTF_8));
    }

    private static String triggers(String yaml) {
        return of(yaml).triggers().toString().replace('"', '\'');
    }

    @Test
    void onlyTriggerKeysAreKeptAndOnStaysOn() {
        assertThat(triggers("name: x\non: {push: , off: [no, 010, 12:30, '1', 7, true, 2026-01-01]}\njobs: {on: 1}"))
                .isEqualTo("{'on':{'push':null,'off':['no','010','12:30','1',7,true,'2026-01-01']}}");
        assertThat(triggers("trigger: none\npr: [main]\npool: x")).isEqualTo("{'trigger':'none','pr':['main']}");
        assertThat(triggers("")).isEqualTo("{}");
    }

    @Test
    void anchorsMergesTagsAndHeadersAreRead() {
        assertThat(triggers("""
                spec: {inputs: {}}
                ---
                .base: &base {name: a, rules: [!reference [.x, rules]]}
                workflow: {name: b, <<: *base}
                """)).isEqualTo("{'workflow':{'name':'b','rules':[['.x','rules']]}}");
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void aByteOrderMarkAndCrlfMakeNoDifference(String charset) {
        assertThat(Section.of("\ufeffon:\r\n  - é\r\n".getBytes(Charset.forName(charset))))
                .isEqualTo(of("on: [é]"));
    }

    @Test
    void yamlThatWouldMakeObjectsOrNeverEndIsAProblem() {
        StringBuilder laughs = new StringBuilder("a0: &a0 [x]\n");
        for (int i = 1; i < 40; i++) {
            laughs.append("a%d: &a%d [*a%d, *a%d]\n".formatted(i, i, i - 1, i - 1));
        }
        assertThat(of(laughs + "on: *a39").problem()).contains("expand past");
        assertThat(triggers(laughs + "on: push")).isEqualTo("{'on':'push'}");
        assertThat(of("on: &a [*a]").problem()).contains("expand past");
        assertThat(of("on: &a {<<: *a}").problem()).contains("expand past");
        assertThat(of("on: " + "[".repeat(100_000)).problem()).contains("nested");
        assertThat(of("on: !!File [x]").problem()).contains("not valid YAML");
    }

    @Property(seed = "5", tries = 3000)
    void anyFileGivesASectionThatSurvivesStorage(
            @ForAll
                    @Chars({'a', '1', '.', '-', ':', ' ', '\n', '[', ']', '{', '}', '&', '*', '!', '"', '\\', '<', '?'})
                    @StringLength(max = 16)
                    String rest) {
        byte[] stored = of("on: " + rest).toBytes();
        assertThat(Section.fromBytes(stored).orElseThrow().toBytes()).isEqualTo(stored);
    }

    @Test
    void theStoredFormatIsTheGoldenOne() throws IOException {
        List<String> golden = Files.readAllLines(Path.of("src/test/resources/golden/triggers-v1.jsonl"));
        assertThat(Stream.of(of("on: {push: {branches: [main, 3.10]}}"), Section.absent(), of("on: ["))
                        .map(section -> new String(section.toBytes(), UTF_8)))
                .containsExactlyElementsOf(golden);
        assertThat(golden.stream()
                        .map(line -> Section.fromBytes(line.getBytes(UTF_8)).orElseThrow())
                        .map(section -> new String(section.toBytes(), UTF_8)))
                .containsExactlyElementsOf(golden);
        assertThat(Section.fromBytes(golden.get(0).replace(":1,", ":2,").getBytes(UTF_8)))
                .isEmpty();
    }
}
