package dev.cacheledger.cli.common;

import dev.cacheledger.model.BadInput;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;

/** Keeps from a terminal the control characters that binary data is full of, and that could steer it. */
public final class TextOnly extends FilterOutputStream {
    private TextOnly(OutputStream out) {
        super(out);
    }

    /** Standard output, which is guarded if it is a terminal. */
    public static OutputStream of(Terminal terminal) {
        return terminal.width() == 0 ? terminal.out() : new TextOnly(terminal.out());
    }

    @Override
    public void write(int one) throws IOException {
        write(new byte[] {(byte) one}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        for (int i = offset; i < offset + length; i++) {
            if (bytes[i] >= 0 && bytes[i] < ' ' && bytes[i] != '\t' && bytes[i] != '\n' && bytes[i] != '\r') {
                throw new BadInput(
                        "--output",
                        "the value is not plain text, so it is kept from the terminal; name a file for it, or pipe it");
            }
        }
        out.write(bytes, offset, length);
    }
}
