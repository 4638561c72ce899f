package dev.cacheledger.cli.command;

import dev.cacheledger.api.Cascade;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Terminal;
import java.util.List;

/** Says how far a cascade reaches, and what it cannot trace. */
record CascadeReport(Terminal terminal) {
    /** {@code verb} is what happens to the runs' claims. */
    void print(String verb, List<Cascade.Run> runs, List<Cascade.Untraceable> untraceable) {
        terminal.say("");
        if (runs.isEmpty()) {
            terminal.say("No run is on record as having been served any of it.");
        } else {
            terminal.say(verb + " "
                    + Columns.count(runs.stream().mapToLong(Cascade.Run::claims).sum(), "claim") + " that "
                    + Columns.count(runs.size(), "run")
                    + " wrote after being served something withdrawn. Repeat these:");
            try (Columns table = new Columns(terminal, "GENERATION", "RUN", "ACTOR", "SERVED BY", "SINCE", "CLAIMS")) {
                runs.forEach(run ->
                        table.row(run.generation(), run.run(), run.actor(), run.through(), run.since(), run.claims()));
            }
            terminal.say("One that is still running can write more. Cancel it, and repeat this command.");
        }
        if (!untraceable.isEmpty()) {
            terminal.say("");
            terminal.say("Not traced:");
            untraceable.forEach(doubt -> terminal.say("- " + doubt.detail()));
        }
    }
}
