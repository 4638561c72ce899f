package dev.cacheledger.cli.common;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.api.Json;
import dev.cacheledger.model.Text;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A command's standard streams, environment variables and working folder.
 *
 * @param environment names and values as {@link RawText}
 * @param folder what relative paths start from
 * @param interactive whether standard error is a terminal
 * @param attended whether standard input is a terminal, so that somebody can answer a question
 * @param width of standard output in columns, or 0 if that is not a terminal
 */
public record Terminal(
        InputStream in,
        PrintStream out,
        PrintStream err,
        Map<String, String> environment,
        Path folder,
        boolean interactive,
        boolean attended,
        int width) {

    public static Terminal system() {
        return new Terminal(
                System.in,
                new PrintStream(new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)), false, UTF_8),
                new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8),
                Launch.environment(),
                Path.of(""),
                Boolean.getBoolean("cacheledger.terminal"),
                Boolean.getBoolean("cacheledger.attended"),
                Integer.getInteger("cacheledger.width", 0));
    }

    /** A variable's value, unless it is unset or blank. */
    public @Nullable String variable(String name) {
        String value = environment.get(name);
        return value == null || value.isBlank() ? null : value.strip();
    }

    /** Prints a line of output. Whatever users' text is in it cannot steer the terminal. */
    public void say(String line) {
        out.println(Text.escape(line));
    }

    /** Prints a line that is not part of the output. */
    public void warn(String line) {
        out.flush();
        err.println("cacheledger: " + Text.escape(line));
    }

    public void json(Object document) {
        out.writeBytes(Json.write(document));
        out.println();
    }

    /** Prints {@code document} for a script, or else {@code line} for a person. */
    public void report(boolean asJson, Object document, String line) {
        if (asJson) {
            json(document);
        } else {
            say(line);
        }
    }

    /** Asks a question. Anything but a yes, the end of input included, is a no. */
    public boolean confirm(String question) throws IOException {
        out.flush();
        prompt(Text.escape(question) + " [y/N] ");
        String answer = new BufferedReader(new InputStreamReader(in, UTF_8)).readLine();
        if (answer == null) {
            err.println();
        }
        return answer != null && answer.strip().matches("(?i)y(es)?");
    }

    /** The question must reach whoever is at the keyboard, even if standard error goes to a file. */
    private void prompt(String text) {
        if (attended && !interactive) {
            try {
                Files.writeString(Path.of("/dev/tty"), text, StandardOpenOption.WRITE);
                return;
            } catch (IOException noControllingTerminal) {
                // Standard error is all that is left.
            }
        }
        err.print(text);
        err.flush();
    }
}
