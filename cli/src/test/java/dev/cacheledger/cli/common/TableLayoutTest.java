package dev.cacheledger.cli.common;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

class TableLayoutTest {
    @Property(seed = "3", tries = 300)
    void anyTableFitsAndOneThatNeedsNoHelpIsUnchanged(@ForAll long seed) {
        Random random = new Random(seed);
        int columns = 2 + random.nextInt(7);
        int room = 80 + random.nextInt(100);
        List<String> letters = List.of("x", "y", "z", "-", "=", " ", "語", "😀");
        Supplier<String> cell = () -> random.ints(1 + random.nextInt(1 << random.nextInt(8)), 0, letters.size())
                .mapToObj(letters::get)
                .collect(Collectors.joining());
        List<List<String>> rows = Stream.generate(
                        () -> Stream.generate(cell).limit(columns).toList())
                .limit(3)
                .toList();

        List<String> whole = new TableLayout(columns, 0).lines(rows);
        assertThat(whole).hasSize(3);
        assertThat(new TableLayout(columns, room).lines(rows)).allMatch(line -> TableLayout.width(line) <= room);
        assertThat(new TableLayout(columns, 10_000).lines(rows)).isEqualTo(whole);
    }

    @Test
    void aHashIsShortenedAndASentenceGoesOnBelow() {
        assertThat(new TableLayout(2, 36)
                        .lines(List.of(List.of("first", "key=" + "a1".repeat(32) + " lost to an earlier one"))))
                .containsExactly("first  key=a1a1a1a1a1a1… lost to an", "       earlier one");
    }

    @Test
    void aLogKeepsItsWordsAt80Columns() {
        List<String> row = List.of(
                "2026-12-21T17:31:48.682Z",
                "invalidate",
                "anonymous",
                "-",
                "applied",
                "key=2226p5omd81j1g7cuee8vctstoqtouasm tool=ccache",
                "d545afe6bedc");
        assertThat(new TableLayout(7, 80).lines(List.of(row)))
                .map(line -> line.replaceAll(" +", " "))
                .containsExactly(
                        "2026-12-21 invalidate anonymous - applied key=2226p5omd81j… d545afe6bedc",
                        "17:31:48 tool=ccache");
    }
}
