package dev.cacheledger.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.Json;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Status;
import dev.cacheledger.model.Words;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** What {@code run} says about a step, with or without {@code --explain} and {@code --json}. It goes to standard error, since the output is the command's. */
final class RunReporter {
    private static final int MAX_LINES = 50;

    /** How a run ended, for scripts. */
    record Summary(
            KeyId id,
            Map<String, String> parts,
            Map<String, String> attributes,
            String result,
            int exitCode,
            List<String> differences) {}

    private final Terminal terminal;
    private final StepCache cache;
    private final Fingerprint fingerprint;
    private final boolean explain;
    private final boolean json;
    private final boolean quiet;
    private boolean missExplained;
    private List<String> differences = List.of();

    RunReporter(
            Terminal terminal, StepCache cache, Fingerprint fingerprint, boolean explain, boolean json, boolean quiet) {
        this.terminal = terminal;
        this.cache = cache;
        this.fingerprint = fingerprint;
        this.explain = explain;
        this.json = json;
        this.quiet = quiet;
    }

    void key() {
        say("key " + cache.key.id());
        cache.key.parts().forEach((name, value) -> {
            say("  part " + name + "=" + value);
            String group = name + Fingerprint.SEPARATOR;
            list(
                    "    ",
                    fingerprint.facts().keySet().stream()
                            .filter(fact -> fact.startsWith(group))
                            .map(fact -> fact.substring(group.length()))
                            .toList());
        });
        cache.attributes.forEach((name, value) -> say("  attr " + name + "=" + value));
    }

    void lookedUp(StepCache.LookupResult found) {
        if (explain && found.status() != Status.HIT) {
            missExplained = true;
            say("miss: " + (found.reason() == null ? "expired" : Words.of(found.reason())));
            cache.lastRun().ifPresentOrElse(this::compare, () -> say("no cached run of this command was found"));
        }
    }

    /** The one line that comes before the command's output. */
    void decided(boolean hit, Step step) {
        boolean saidAlready = !hit && missExplained && step.declaresInput();
        if (!json && !saidAlready && (explain || !quiet)) {
            String note =
                    step.declaresInput() ? "" : " (no input was declared, so only the command line is in the key)";
            terminal.warn((hit ? "hit" : "miss") + note);
        }
    }

    void ended(Runner.Result result, int code, CommandOutput printed) throws IOException {
        if (json) {
            terminal.out().flush();
            if (printed.leavesLineOpen()) {
                terminal.err().println();
            }
            Summary summary = new Summary(
                    cache.key.id(), cache.key.parts(), cache.attributes, Words.of(result), code, differences);
            terminal.err().println(new String(Json.write(summary), UTF_8));
        }
    }

    private void compare(StepCache.PreviousRun run) {
        Stream<String> attributes = Difference.between(run.claim().attributes(), cache.attributes).stream()
                .map(difference -> "attr " + difference.describe());
        differences = Stream.concat(facts(run).stream().map(Difference::describe), attributes)
                .toList();
        String last = "the last cached run (" + run.entry().shortcode() + ", by "
                + run.claim().writer() + " at " + run.claim().createdAt() + ")";
        say(differences.isEmpty() ? "nothing differs from " + last : "since " + last + ":");
        list("  ", differences);
    }

    /** If the earlier run's facts cannot be read, its parts still tell which group differs. */
    private List<Difference> facts(StepCache.PreviousRun run) {
        List<Difference> parts =
                Difference.between(requireNonNullElse(run.entry().parts(), Map.of()), cache.key.parts());
        Optional<Path> archive = parts.isEmpty() ? Optional.empty() : cache.archiveOf(run);
        try {
            return archive.isPresent()
                    ? Difference.between(ArchiveReader.facts(archive.get()), fingerprint.facts())
                    : parts;
        } catch (IOException unreadable) {
            return parts;
        }
    }

    private void list(String indent, List<String> lines) {
        lines.stream().limit(MAX_LINES).forEach(line -> say(indent + line));
        if (lines.size() > MAX_LINES) {
            say(indent + "and " + (lines.size() - MAX_LINES) + " more");
        }
    }

    private void say(String line) {
        if (explain && !json) {
            terminal.warn(line);
        }
    }
}
