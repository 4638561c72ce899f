package dev.cacheledger.cli.common;

import dev.cacheledger.event.Expect;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Times;
import dev.cacheledger.model.Verdict;
import dev.cacheledger.model.Words;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.function.Function;
import picocli.CommandLine;

/** Reads options in the same words and forms as the API does. */
public final class Converters {
    private Converters() {}

    public static void register(CommandLine line, Terminal terminal) {
        register(line, Path.class, text -> terminal.folder().resolve(text));
        register(line, Duration.class, text -> Times.parseDuration("", text));
        register(line, Instant.class, Converters::time);
        register(line, Digest.class, text -> Digest.parse("", text));
        register(line, KeyRef.class, KeyRef::parse);
        register(line, Expect.class, Expect::parse);
        register(line, Mode.class, text -> Words.parse("", text, Mode.class));
        register(line, Verdict.class, text -> Words.parse("", text, Verdict.class));
    }

    /** A duration stands for that long ago, and a date for its first moment in UTC. */
    private static Instant time(String text) {
        if (text.matches("\\d{4}-\\d\\d-\\d\\d")) {
            return Times.parseTime("", text + "T00:00:00Z");
        }
        return text.matches("[0-9a-z]+[smhd]")
                ? Times.checkTime("", Instant.now().minus(Times.parseDuration("", text)))
                : Times.parseTime("", text);
    }

    private static <T> void register(CommandLine line, Class<T> type, Function<String, T> parse) {
        line.registerConverter(type, text -> {
            try {
                return parse.apply(text);
            } catch (BadInput e) {
                throw new CommandLine.TypeConversionException(e.problem());
            }
        });
    }
}
