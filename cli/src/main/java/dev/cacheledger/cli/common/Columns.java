package dev.cacheledger.cli.common;

import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Words;
import java.time.Instant;
import java.time.format.DateTimeFormatterBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Prints rows in aligned columns. It holds a thousand at most, so a long list starts at once. */
public final class Columns implements AutoCloseable {
    private static final int ROWS_HELD = 1000;

    private final Terminal terminal;
    private final int columns;
    private final TableLayout layout;
    private final List<List<String>> rows = new ArrayList<>();
    private long count;

    public Columns(Terminal terminal, String... headings) {
        this.terminal = terminal;
        this.columns = headings.length;
        this.layout = new TableLayout(columns, terminal.width());
        rows.add(List.of(headings));
    }

    /** A cell that is null or empty shows as a dash, unless it is the last. */
    public void row(@Nullable Object... cells) {
        List<String> row = new ArrayList<>();
        for (Object cell : cells) {
            String text = Text.escape(show(cell));
            row.add(text.isEmpty() && row.size() < columns - 1 ? "-" : text);
        }
        count++;
        rows.add(row);
        if (rows.size() >= ROWS_HELD) {
            flush();
        }
    }

    public boolean isEmpty() {
        return count == 0;
    }

    /** Prints what is held. A table without rows prints nothing. */
    public void flush() {
        if (isEmpty()) {
            return;
        }
        layout.lines(rows).forEach(terminal.out()::println);
        rows.clear();
        terminal.out().flush();
    }

    @Override
    public void close() {
        flush();
    }

    /** How a value looks to a person: a digest by its start, and a constant by its word. */
    public static String show(@Nullable Object value) {
        if (value instanceof Digest digest) {
            return digest.hex().substring(0, 12);
        } else if (value instanceof KeyId id) {
            return id.hex().substring(0, 12);
        } else if (value instanceof Enum<?> constant) {
            return Words.of(constant);
        } else if (value instanceof Instant time) {
            return new DateTimeFormatterBuilder()
                    .appendInstant(3)
                    .toFormatter(Locale.ROOT)
                    .format(time);
        }
        return value == null ? "" : value.toString();
    }

    /** As in "1 key" and "2 keys". */
    public static String count(long number, String noun) {
        return number + " " + noun + (number == 1 ? "" : "s");
    }
}
