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
import net.jqwik.api.constraints.IntRange;
import net.jqwik.api.constraints.Size;
import net.jqwik.api.constraints.StringLength;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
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
                """)).isEqualTo("{'workflow':{'name':'b','rules':[{'!reference':['.x','rules']}]}}");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            workflow: !reference [.a]                      | {'workflow':{'!reference':['.a']}}
            {.a: &a !reference [.b, c], pr: [*a]}          | {'pr':[{'!reference':['.b','c']}]}
            on: [!!str 1, ! 2, !!int '3', !!float 4.0, -0] | {'on':['1','2',3,4.0,'-0']}
            on: !!seq [!!bool 'true', !!null '', <<]       | {'on':[true,null,'<<']}
            on: !!map {'<<': a, !!str 1: '!b'}             | {'on':{'<<':'a','1':'!b'}}
            on: {<<: [{a: 1}, {a: 2}], <<: {b: 3}}         | {'on':{'a':1,'b':3}}
            on: {<<: {a: 1}, <<: {a: 2}, a: 3}             | {'on':{'a':3}}
            {job: !other x, job: !!binary eA==, on: push}  | {'on':'push'}
            """)
    void whatJsonCanSayIsKept(String yaml, String json) {
        assertThat(triggers(yaml)).isEqualTo(json);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            on: {branches: [ !main ]}          | tag '!main' at line 1
            on: !include other.yml             | tag '!include'
            on: !custom {a: b}                 | tag '!custom'
            on: !custom [a]                    | tag '!custom'
            on: {!custom a: b}                 | tag '!custom'
            !custom on: a                      | tag '!custom'
            !custom {on: a}                    | tag '!custom'
            on: !<tag:example.com,2026:x> a    | tag 'tag:example.com,2026:x'
            on: !!binary eA==                  | tag '!!binary'
            on: !!set {a}                      | tag '!!set'
            on: !!omap [a: b]                  | tag '!!omap'
            on: !!timestamp 2026-01-01         | tag '!!timestamp'
            on: !!int 0x10                     | tag '!!int'
            on: !!bool yes                     | tag '!!bool'
            on: !!python/name:x a              | tag '!!python/name:x'
            workflow: !reference a             | tag '!reference'
            workflow: {<<: !reference [.a]}    | tag '!reference'
            workflow: {<<: [!custom {a: b}]}   | tag '!custom'
            workflow: {'!reference': [a]}      | key '!reference'
            on: {push: a, 'push': b}           | key 'push' twice
            on: {<<: {a: 1}, <<: {a: 2}}       | key 'a' twice
            on: a\\non: b                     | key 'on' twice, at lines 1 and 2
            on: a\\n---\\non: b             | key 'on' twice, at lines 1 and 3
            """)
    void whatWouldBeDroppedIsRefusedByName(String yaml, String problem) {
        assertThat(of(yaml.replace("\\n", "\n")).problem()).contains(problem);
    }

    @Property(seed = "5")
    void aTagShowsInTheTriggersOrInTheProblemWhereverItStands(
            @ForAll @Size(max = 4) List<@IntRange(max = 3) Integer> nesting,
            @ForAll @IntRange(max = 2) int shape,
            @ForAll boolean reference) {
        String tag = reference ? "!reference" : "!other";
        String yaml = tag + List.of(" a", " [a]", " {a: b}").get(shape);
        for (int kind : nesting) {
            yaml = List.of("[x, @]", "{k: @}", "{<<: {k: @}}", "{? @ : v}")
                    .get(kind)
                    .replace("@", yaml);
        }
        Section section = of("workflow: " + yaml);
        assertThat(section.triggers() + " " + section.problem()).containsAnyOf(tag, "key that is not text");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "{'workflow':{'rules':[['.x','rules']]}}",
                "{'workflow':{'rules':[{'changes':['.x','paths']}]}}",
                "{'on':{'push':{'branches':['main',null]}}}"
            })
    void aFirstFormatSectionThatMayHaveLostATagIsNotUsed(String triggers) {
        String stored = "{'format':1,'found':true,'triggers':" + triggers + "}";
        assertThat(Section.fromBytes(stored.replace('\'', '"').getBytes(UTF_8))).isEmpty();
        assertThat(Section.fromBytes(of(triggers).toBytes())).contains(of(triggers));
    }

    @Test
    void theSecondFormatIsTheGoldenOne() throws IOException {
        String golden = Files.readString(Path.of("src/test/resources/golden/triggers-v2.jsonl"))
                .strip();
        Section section = of("workflow: {rules: [!reference [.x, rules]]}");
        assertThat(section.toBytes()).asString(UTF_8).isEqualTo(golden);
        assertThat(Section.fromBytes(golden.getBytes(UTF_8))).contains(section);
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
