package dev.cacheledger.cli.report;

import dev.cacheledger.api.Json;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.PutOptions;
import dev.cacheledger.client.ReadOptions;
import dev.cacheledger.files.TextFiles;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Shortcode;
import dev.cacheledger.model.Text;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A {@code reviewed.txt}. Anyone who can open a pull request can add a line to it, so a line lets only the run that
 * reads it through. It never becomes a review in the ledger, and its use is recorded under a key of its own.
 */
final class ReviewedFile {
    static final String NAME = "reviewed.txt";

    private static final String TOOL = "hipcheck-reviewed-txt";

    /** The value that records a use. */
    record Use(int format, KeyId report, Digest digest, String file, int line, String code) {}

    private record Code(int line, KeyRef ref) {
        boolean fits(Key key) {
            return ref instanceof Shortcode code ? code.matches(key) : ref.equals(key.id());
        }
    }

    private final Terminal terminal;
    private final String name;
    private final List<Code> codes = new ArrayList<>();

    private ReviewedFile(Terminal terminal, String name) {
        this.terminal = terminal;
        this.name = name;
    }

    /** Reads the file given, else the one in the current folder, else the one beside the policy, if there is one. */
    static ReviewedFile read(Terminal terminal, @Nullable Path given, Policy policy) throws IOException {
        Path here = terminal.folder().resolve(NAME);
        Path beside = policy.file().resolveSibling(NAME);
        Path path = given != null ? given : Files.exists(here) || !Files.exists(beside) ? here : beside;
        ReviewedFile file = new ReviewedFile(terminal, Policy.nameOf(path, terminal.folder()));
        if (given != null || Files.exists(path)) {
            TextFiles.lines(path).forEach(file::add);
        }
        return file;
    }

    String name() {
        return name;
    }

    /** The key whose history is every use of a file to let {@code report} through. */
    static Key usesOf(LedgerClient client, KeyId report) {
        return client.key(Map.of("tool", TOOL, "report", report.hex()));
    }

    /** {@code report}, approved if it needs that and a line names it alone. {@code all} are this run's reports. */
    CheckedReport apply(LedgerClient client, CheckedReport report, List<CheckedReport> all) {
        for (Code code : report.needsReview() ? codes : List.<Code>of()) {
            if (code.fits(report.key()) && isUnique(client, code, all)) {
                record(client, report, code);
                return report.approved(name + ":" + code.line);
            }
        }
        return report;
    }

    private void add(TextFiles.Line line) {
        try {
            codes.add(new Code(line.number(), ReportKeys.parse(line.text())));
        } catch (BadInput e) {
            reject(line.number(), e.problem());
        }
    }

    private boolean isUnique(LedgerClient client, Code code, List<CheckedReport> all) {
        if (code.ref instanceof KeyId) {
            return true;
        }
        Set<KeyId> fitting = new TreeSet<>();
        all.stream().filter(report -> code.fits(report.key())).forEach(report -> fitting.add(report.id()));
        try {
            fitting.add(client.entry(code.ref, ReadOptions.DEFAULT).id());
        } catch (LedgerException e) {
            if (e.status() == 400) {
                reject(code.line, String.valueOf(e.getMessage()));
                return false;
            } else if (!e.isUnknownKey()) {
                throw e;
            }
        }
        // A report that could not be stored is unknown to the server.
        if (fitting.size() > 1) {
            reject(code.line, Text.quote(code.ref.toString()) + " is ambiguous; use one of " + fitting);
        }
        return fitting.size() == 1;
    }

    private void record(LedgerClient client, CheckedReport report, Code code) {
        Use use = new Use(1, report.id(), report.digest(), name, code.line, code.ref.toString());
        try {
            client.put(usesOf(client, report.id()), Json.write(use), PutOptions.DEFAULT.withMode(Mode.REPLACE));
        } catch (LedgerException e) {
            if (!Checker.isForbidden(e)) {
                throw e;
            }
            terminal.warn("the use of " + name + ":" + code.line + " is not recorded: " + e.getMessage());
        }
    }

    private void reject(int line, String why) {
        terminal.warn(name + ":" + line + " approves nothing: " + why);
    }
}
