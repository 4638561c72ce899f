package dev.cacheledger.cli.audit;

import dev.cacheledger.model.Text;
import dev.cacheledger.model.Words;
import java.util.Objects;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Rows as RFC 4180 has them, made safe to open in a spreadsheet. */
final class Csv {
    private Csv() {}

    static String row(@Nullable Object... cells) {
        StringJoiner row = new StringJoiner(",", "", "\r\n");
        for (Object cell : cells) {
            String text =
                    Text.escape(cell instanceof Enum<?> constant ? Words.of(constant) : Objects.toString(cell, ""));
            // A spreadsheet runs a cell that starts like a formula, unless an apostrophe marks it as text.
            String safe = text.matches("(?sU)\\s*[=+@\\-\uff1d\uff0b\uff0d\uff20].*") ? "'" + text : text;
            row.add(safe.matches("[\\w.:/-]*") ? safe : '"' + safe.replace("\"", "\"\"") + '"');
        }
        return row.toString();
    }
}
