package dev.cacheledger.cli.common;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Lays rows out in aligned columns, within a terminal's width if there is one. */
final class TableLayout {
    private static final int GAP = 2;
    private static final int NARROWEST = 6;
    private static final Pattern LONG_HASH = Pattern.compile("\\b([0-9a-f]{12})[0-9a-f]{20,}\\b");

    private final int room;

    /** The widest cell of each column so far, so that later rows line up with earlier ones where they can. */
    private final int[] widest;

    /** With a {@code room} of 0, a line may be of any length, and nothing is shortened. */
    TableLayout(int columns, int room) {
        this.room = room;
        this.widest = new int[columns];
    }

    /** At a terminal, a hash is cut to its start. A cell that is still too wide goes on below, and a word that is loses its end. */
    List<String> lines(List<List<String>> given) {
        List<List<String>> rows = room == 0
                ? given
                : given.stream()
                        .map(row -> row.stream()
                                .map(cell -> LONG_HASH.matcher(cell).replaceAll("$1…"))
                                .toList())
                        .toList();
        rows.forEach(row ->
                IntStream.range(0, row.size()).forEach(i -> widest[i] = Math.max(widest[i], width(row.get(i)))));
        int[] widths = fitted();
        List<String> lines = new ArrayList<>();
        for (List<String> row : rows) {
            List<List<String>> cells = IntStream.range(0, row.size())
                    .mapToObj(i -> wrap(row.get(i), widths[i]))
                    .toList();
            int height = cells.stream().mapToInt(List::size).max().orElse(0);
            for (int line = 0; line < height; line++) {
                StringBuilder text = new StringBuilder();
                for (int i = 0; i < cells.size(); i++) {
                    String part = line < cells.get(i).size() ? cells.get(i).get(line) : "";
                    text.append(part).append(" ".repeat(widths[i] - width(part) + GAP));
                }
                lines.add(text.toString().stripTrailing());
            }
        }
        return lines;
    }

    /** Takes from the widest column each time. The first names the row, so it gives way only if it has over a third. */
    private int[] fitted() {
        int[] widths = widest.clone();
        for (int over = IntStream.of(widths).sum() + GAP * (widths.length - 1) - room; room > 0 && over > 0; over--) {
            int column = IntStream.range(widths[0] > room / 3 ? 0 : 1, widths.length)
                    .boxed()
                    .max(Comparator.comparingInt(i -> widths[i]))
                    .orElse(0);
            if (widths[column] <= NARROWEST) {
                break;
            }
            widths[column]--;
        }
        return widths;
    }

    private static List<String> wrap(String cell, int room) {
        if (width(cell) <= room) {
            return List.of(cell);
        }
        List<String> lines = new ArrayList<>();
        for (String word : cell.split(" ", -1)) {
            int last = lines.size() - 1;
            if (last >= 0 && width(lines.get(last)) + 1 + width(word) <= room) {
                lines.set(last, lines.get(last) + " " + word);
            } else {
                lines.add(width(word) <= room ? word : start(word, room - 1) + "…");
            }
        }
        return lines;
    }

    private static String start(String word, int room) {
        int end = 0;
        while (width(word.substring(0, word.offsetByCodePoints(end, 1))) <= room) {
            end = word.offsetByCodePoints(end, 1);
        }
        return word.substring(0, end);
    }

    /** Ideographs, kana, Hangul and emoji take two cells of a terminal. */
    static int width(String text) {
        return text.codePoints()
                .map(c -> (c >= 0x2e80 && c <= 0xd7a3) || (c >= 0xff01 && c <= 0xff60) || c >= 0x1f300 ? 2 : 1)
                .sum();
    }
}
