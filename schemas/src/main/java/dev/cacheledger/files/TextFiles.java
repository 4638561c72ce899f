package dev.cacheledger.files;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Sizes;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** The one place where a person's file becomes text, whatever editor or system saved it. */
public final class TextFiles {
    private static final int MAX_BYTES = 16 * 1024 * 1024;

    /** A line that says something, without its comment or the spaces around it. */
    public record Line(int number, String text) {}

    private TextFiles() {}

    /** UTF-8, UTF-16 or UTF-32, with any line ends, as text with {@code \n} and no byte-order mark. */
    public static String read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            byte[] bytes = in.readNBytes(MAX_BYTES + 1);
            if (bytes.length > MAX_BYTES) {
                throw new BadInput(file.toString(), "is larger than the limit of " + Sizes.format(MAX_BYTES));
            }
            return decode(file.toString(), bytes);
        } catch (IOException e) {
            throw new BadInput(file.toString(), "cannot be read: " + FileFailures.reason(e));
        }
    }

    /** The items of a list. A comment starts with {@code #}, at the start of a line or after a space. */
    public static List<Line> lines(Path file) {
        List<Line> lines = new ArrayList<>();
        int number = 0;
        for (String line : read(file).split("\n", -1)) {
            number++;
            String text =
                    line.replace('\u00a0', ' ').replaceFirst("(^|\\s)#.*", "").strip();
            if (!text.isEmpty()) {
                lines.add(new Line(number, text));
            }
        }
        return lines;
    }

    static String decode(String name, byte[] bytes) {
        Charset charset = charsetOf(bytes);
        String text;
        try {
            text = charset.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
        } catch (CharacterCodingException e) {
            throw new BadInput(name, "is not valid " + charset + "; save it as UTF-8");
        }
        if (text.indexOf('\0') >= 0) {
            throw new BadInput(name, "holds NUL bytes, so it is not text; save it as UTF-8");
        }
        // Joining files leaves byte-order marks in the middle, and DOS tools end a file with Ctrl-Z.
        return text.replaceAll("(?m)^\ufeff+|\u001a\\z", "")
                .replace("\r\n", "\n")
                .replace('\r', '\n');
    }

    /** Without a byte-order mark, the zero bytes of an ASCII first character tell the width and the order. */
    private static Charset charsetOf(byte[] bytes) {
        String start = HexFormat.of().formatHex(bytes, 0, Math.min(4, bytes.length));
        if (start.matches("fffe0000|..000000")) {
            return Charset.forName("UTF-32LE");
        } else if (start.matches("0000feff|000000..")) {
            return Charset.forName("UTF-32BE");
        } else if (start.matches("(fffe|..00).*")) {
            return StandardCharsets.UTF_16LE;
        }
        return start.matches("(feff|00..).*") ? StandardCharsets.UTF_16BE : UTF_8;
    }
}
