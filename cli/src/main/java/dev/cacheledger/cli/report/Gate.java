package dev.cacheledger.cli.report;

import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Exit;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.Text;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The result of {@code report check}, and how it is shown.
 *
 * @param reviewedFile where an approving line would go
 */
record Gate(boolean passed, List<CheckedReport> reports, List<Failure> failures, String reviewedFile) {
    /** GitHub drops a summary of more than 1 MiB. */
    private static final int MAX_SUMMARY_ROWS = 500;

    /** A target that has no report. */
    record Failure(String target, String problem, int exitCode) {}

    static Gate of(List<CheckedReport> reports, List<Failure> failures, String reviewedFile) {
        return new Gate(
                failures.isEmpty() && reports.stream().noneMatch(CheckedReport::needsReview),
                reports,
                failures,
                reviewedFile);
    }

    int exitCode() {
        return unreviewed().isEmpty()
                ? failures.stream().mapToInt(Failure::exitCode).max().orElse(Exit.OK)
                : Exit.NO;
    }

    void print(Terminal terminal) {
        try (Columns table = new Columns(terminal, "SHORTCODE", "REPO", "COMMIT", "FROM", "VERDICT")) {
            reports.forEach(report -> table.row(
                    report.shortcode(),
                    report.repo(),
                    ReportKeys.brief(report.commit()),
                    report.cached() ? "cache" : "hc",
                    report.standing()));
        }
        for (CheckedReport report : unreviewed()) {
            terminal.say("");
            terminal.say(report.shortcode() + " says Investigate, and is unreviewed.");
            terminal.say("  Id:          " + report.id());
            if (report.stored()) {
                terminal.say("  Read it:     cacheledger report show " + argument(report));
                terminal.say("  Approve it:  cacheledger report reviewed " + argument(report));
                terminal.say("  Or add this line to " + reviewedFile + ":");
            } else {
                terminal.say("  It is not cached, so run hc to read it. To approve it, add this line to " + reviewedFile
                        + ":");
            }
            terminal.say("    " + report.approvingLine());
        }
        terminal.say("");
        terminal.say(headline());
    }

    /** For a GitHub job's summary. */
    String markdown() {
        StringBuilder out = new StringBuilder("\n### Dependency reports\n\n" + headline() + "\n");
        List<CheckedReport> unreviewed = unreviewed();
        if (!reports.isEmpty()) {
            out.append("\n| Shortcode | Repository | Commit | Verdict | Id |\n|---|---|---|---|---|\n");
        }
        Stream.concat(unreviewed.stream(), reports.stream().filter(report -> !report.needsReview()))
                .limit(MAX_SUMMARY_ROWS)
                .map(report -> Stream.of(
                                report.shortcode(),
                                report.repo(),
                                ReportKeys.brief(report.commit()),
                                report.standing(),
                                report.id().hex())
                        .map(Gate::plain)
                        .collect(Collectors.joining(" | ", "| ", " |\n")))
                .forEach(out::append);
        if (!unreviewed.isEmpty()) {
            out.append("\nRead a report with `cacheledger report show ID`. Approve it with ")
                    .append("`cacheledger report reviewed ID`, or add its line to " + plain(reviewedFile))
                    .append(":\n\n```\n");
            unreviewed.stream().limit(MAX_SUMMARY_ROWS).forEach(report -> out.append(report.approvingLine() + "\n"));
            out.append("```\n");
        }
        failures.stream()
                .limit(MAX_SUMMARY_ROWS)
                .forEach(failure -> out.append("\n- " + plain(failure.target + ": " + failure.problem) + "\n"));
        if (Math.max(reports.size(), failures.size()) > MAX_SUMMARY_ROWS) {
            out.append("\nOnly the first " + MAX_SUMMARY_ROWS + " are shown. The job's log has them all.\n");
        }
        return out.toString();
    }

    private List<CheckedReport> unreviewed() {
        return reports.stream().filter(CheckedReport::needsReview).toList();
    }

    private String headline() {
        long incomplete =
                reports.stream().filter(report -> !report.errored().isEmpty()).count();
        return "The gate " + (passed ? "passed: " : "failed: ") + Columns.count(reports.size(), "report") + ", "
                + unreviewed().size() + " to review"
                + (incomplete == 0 ? "" : ", " + incomplete + " with errored analyses")
                + (failures.isEmpty() ? "." : ", " + Columns.count(failures.size(), "target") + " not analysed.");
    }

    /** A line that is meant to be pasted into a shell has the id, unless the shortcode is harmless there. */
    private static String argument(CheckedReport report) {
        return report.shortcode().matches("\\w[\\w.-]*")
                ? report.shortcode()
                : report.id().hex();
    }

    /** Text that Markdown shows as it is. */
    private static String plain(String text) {
        return Text.escape(text).replaceAll("[\\\\`*_\\[\\]<>|&~$!#]", "\\\\$0");
    }
}
