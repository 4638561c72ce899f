package dev.cacheledger.node;

import dev.cacheledger.model.Text;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.logging.FileHandler;
import java.util.logging.Formatter;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.logging.StreamHandler;

/** Keeps the terminal calm: it gets cacheledger's own warnings, a line each, and the log file gets everyone's in full. */
public final class Logging {
    private static final int FILE_BYTES = 10 * 1024 * 1024;
    private static final int FILES = 3;
    /** Held, because the logging system forgets the settings of a logger that nothing refers to. */
    private static final Logger OURS = Logger.getLogger("dev.cacheledger");

    private Logging() {}

    public static void start(DataFolder data, PrintStream terminal) throws IOException {
        LogManager.getLogManager().reset();
        Path folder = Files.createDirectories(data.root().resolve("logs"));
        Handler file =
                new FileHandler(folder.toString().replace("%", "%%") + "/server.%g.log", FILE_BYTES, FILES, true);
        file.setFormatter(formatter(true));
        Logger root = Logger.getLogger("");
        root.setLevel(Level.WARNING);
        root.addHandler(file);

        Handler console = new StreamHandler(terminal, formatter(false)) {
            @Override
            public synchronized void publish(LogRecord record) {
                super.publish(record);
                flush();
            }

            @Override
            public synchronized void close() {
                flush();
            }
        };
        console.setLevel(Level.WARNING);
        OURS.setLevel(Level.INFO);
        OURS.addHandler(console);
    }

    private static Formatter formatter(boolean full) {
        return new Formatter() {
            @Override
            public String format(LogRecord record) {
                StringWriter line = new StringWriter();
                line.append(record.getInstant().truncatedTo(ChronoUnit.MILLIS) + " " + record.getLevel() + " ");
                line.append(full ? record.getLoggerName() + ": " : "")
                        .append(Text.escape(String.valueOf(formatMessage(record))));
                Throwable thrown = record.getThrown();
                if (thrown != null && full) {
                    thrown.printStackTrace(new PrintWriter(line.append('\n')));
                    return line.toString();
                }
                return line.append(thrown == null ? "" : ": " + Text.escape(thrown.toString()))
                        .append('\n')
                        .toString();
            }
        };
    }
}
