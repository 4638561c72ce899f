package dev.cacheledger.cli.common;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntUnaryOperator;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Lays rows out in aligned columns, within a terminal's width if there is one. */
final class TableLayout {
    private static final int GAP = 2;
    private static final int NARROWEST = 6;
    private static final Pattern LONG_HASH = Pattern.compile("\\b(?=[a-z]*\\d)([0-9a-z]{12})[0-9a-z]{20,}\\b");
    private static final Pattern TIME = Pattern.compile("(\\d{4}-\\d\\d-\\d\\d)T([\\d:]{8})\\.\\d{3}Z");

    private final int room;

    /** The widest cell of each column so far, so that later rows line up with earlier ones where they can. */
    private final int[] widest;

    private final int[] longestWords;
    private boolean tight;

    /** With a {@code room} of 0, a line may be of any length, and nothing is shortened. */
    TableLayout(int columns, int room) {
        this.room = room;
        this.widest = new int[columns];
        this.longestWords = new int[columns];
    }

    /** In a table that is too wide, hashes and times are shortened. A cell that is still too wide goes on below, and a word that is loses its end. */
    List<String> lines(List<List<String>> given) {
        tight |= room > 0 && excess(measure(given, widest.clone(), TableLayout::width)) > 0;
        List<List<String>> rows = tight
                ? given.stream()
                        .map(row -> row.stream().map(TableLayout::shorten).toList())
                        .toList()
                : given;
        measure(rows, widest, TableLayout::width);
        measure(
                rows,
                longestWords,
                cell -> Stream.of(cell.split(" ", -1))
                        .mapToInt(TableLayout::width)
                        .max()
                        .orElse(0));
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

    private static String shorten(String cell) {
        return TIME.matcher(LONG_HASH.matcher(cell).replaceAll("$1…")).replaceAll("$1 $2");
    }

    /** Raises each of {@code sizes} to the largest of its column. */
    private static int[] measure(List<List<String>> rows, int[] sizes, ToIntFunction<String> size) {
        rows.forEach(row -> IntStream.range(0, row.size())
                .forEach(i -> sizes[i] = Math.max(sizes[i], size.applyAsInt(row.get(i)))));
        return sizes;
    }

    private int excess(int[] widths) {
        return IntStream.of(widths).sum() + GAP * (widths.length - 1) - room;
    }

    /** Every word stays whole if that is possible. The first column names the row, so its words are the last to be cut. */
    private int[] fitted() {
        int[] widths = widest.clone();
        shrink(widths, i -> longestWords[i]);
        shrink(widths, i -> i == 0 ? Math.max(longestWords[0], NARROWEST) : NARROWEST);
        shrink(widths, i -> NARROWEST);
        return widths;
    }

    /** Takes from the widest column each time, until the table fits or each is down to its {@code least}. */
    private void shrink(int[] widths, IntUnaryOperator least) {
        for (int over = tight ? excess(widths) : 0; over > 0; over--) {
            IntStream.range(0, widths.length)
                    .filter(i -> widths[i] > least.applyAsInt(i))
                    .boxed()
                    .max(Comparator.comparingInt(i -> widths[i]))
                    .ifPresent(i -> widths[i]--);
        }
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
