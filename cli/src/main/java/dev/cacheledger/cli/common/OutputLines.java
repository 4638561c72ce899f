package dev.cacheledger.cli.common;

import dev.cacheledger.api.EntryOutputs;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.client.AuditClient;
import dev.cacheledger.client.LedgerClient;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.model.Sizes;
import java.util.List;
import java.util.Optional;

/** Says which files a build tool's entry stands for. It is only a help, so a server that cannot say fails no command. */
public record OutputLines(Terminal terminal, LedgerClient client) {
    private static final int MAX_SHOWN = 20;

    /** The files of the best value. */
    public void describe(EntryView entry) {
        outputs(entry).filter(found -> !found.values().isEmpty()).ifPresent(found -> {
            EntryOutputs.Value best = found.values().get(0);
            terminal.say("");
            terminal.say(Columns.show(best.digest()) + " stands for " + (best.complete() ? "" : "at least ")
                    + Columns.count(best.count(), "output") + ", of " + Sizes.format(best.size())
                    + (best.count() > MAX_SHOWN ? ", among them:" : "."));
            try (Columns table = new Columns(terminal, "SIZE", "PATH")) {
                best.outputs().stream()
                        .limit(MAX_SHOWN)
                        .forEach(output -> table.row(Sizes.format(output.size()), output.path()));
            }
            if (!found.differing().isEmpty()) {
                terminal.say("The values differ in " + brief(found.differing()) + ".");
            }
        });
    }

    /** The paths on which its values disagree, or nothing if that is not known. */
    public String differing(EntryView entry) {
        return outputs(entry)
                .filter(found -> found.values().size() > 1)
                .map(found ->
                        found.differing().isEmpty() ? "none; only the tool's own records do" : brief(found.differing()))
                .orElse("");
    }

    private Optional<EntryOutputs> outputs(EntryView entry) {
        try {
            return entry.parts() != null && entry.parts().containsKey("tool")
                    ? Optional.of(new AuditClient(client).outputs(entry.id()))
                    : Optional.empty();
        } catch (LedgerException e) {
            return Optional.empty();
        }
    }

    private static String brief(List<String> paths) {
        int shown = Math.min(paths.size(), 3);
        return String.join(", ", paths.subList(0, shown)) + (paths.size() > shown ? " and more" : "");
    }
}
