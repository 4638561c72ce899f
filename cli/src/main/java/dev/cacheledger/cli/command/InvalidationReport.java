package dev.cacheledger.cli.command;

import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.cacheledger.api.Cascade;
import dev.cacheledger.api.Json;
import dev.cacheledger.api.Matches;
import dev.cacheledger.api.Preview;
import dev.cacheledger.api.PurgeCount;
import dev.cacheledger.api.Purged;
import dev.cacheledger.api.Written;
import dev.cacheledger.cli.audit.ReadersCommand;
import dev.cacheledger.cli.common.Columns;
import dev.cacheledger.cli.common.Explanations;
import dev.cacheledger.cli.common.NamespaceHint;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.model.Namespace;
import java.time.Instant;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Says what an invalidation did or would do. A null count is one that could not be taken. */
record InvalidationReport(Terminal terminal, boolean json, InvalidationTarget target) {
    void withdrew(Written written, @Nullable Matches count) {
        withdrew(written, written.time(), count);
    }

    void cascaded(Cascade cascade, @Nullable Matches count) {
        withdrew(cascade, cascade.time(), count);
        if (!json) {
            new CascadeReport(terminal).print("Withdrew", cascade.runs(), cascade.untraceable());
        }
    }

    private void withdrew(Object written, @Nullable Instant time, @Nullable Matches count) {
        if (count != null && isNothing(count)) {
            nothingMatched(written, count);
        } else {
            print(document(written, count), summary(count) + ", as of " + Columns.show(time) + "." + doubt(count));
        }
    }

    void purged(Purged purged, @Nullable Matches count, Optional<Instant> horizon) {
        horizon.ifPresent(time -> terminal.warn(
                Explanations.cut(time) + ", so a blob that was written before then may be left; --digest finds one"));
        String deleted = " Deleted " + Columns.count(purged.blobs(), "blob") + ".";
        if (count == null || !isNothing(count)) {
            print(document(purged, count), summary(count) + "." + deleted + doubt(count));
        } else if (purged.blobs() + purged.inline() > 0) {
            NamespaceHint elsewhere = target.elsewhere();
            print(
                    document(purged, count).putPOJO("elsewhere", elsewhere.namespaces()),
                    "No standing claim matched in " + namespace() + "." + deleted
                            + elsewhere.hint("It would match in"));
        } else {
            nothingMatched(purged, count);
        }
        if (purged.inline() > 0) {
            terminal.warn(
                    "the bytes of " + Columns.count(purged.inline(), "value")
                            + " stay in the log, though they are never served again. With `history.keep` or --max-disk, a sweep now erases them."
                            + " Treat a secret there as exposed. `inlineBytes: 0` keeps a namespace's future values out of the log.");
        }
    }

    /** {@code purge} is null unless the dry run is of a purge. */
    void previewed(Preview preview, long withdrawn, @Nullable PurgeCount purge) {
        Matches count = new Matches(preview.matched(), preview.claims(), withdrawn, preview.complete());
        ObjectNode document = document(preview, null);
        if (purge != null) {
            document.putPOJO("purge", purge);
        }
        if (isNothing(count)) {
            nothingMatched(document, count);
        } else {
            NamespaceHint elsewhere = target.isAll() ? NamespaceHint.NOWHERE : target.elsewhere();
            print(
                    document.putPOJO("elsewhere", elsewhere.namespaces()),
                    "Would withdraw " + extent(count)
                            + (preview.matched() > preview.sample().size() ? ", among them:" : "."));
            if (!json) {
                ListCommand.print(terminal, preview.sample().stream());
                if (!elsewhere.namespaces().isEmpty()) {
                    terminal.say(elsewhere.hint("It also matches in").strip());
                }
            }
        }
        if (!json && purge != null && (purge.values() > 0 || target.isDigestAlone())) {
            terminal.say("Would delete the bytes of " + extent(purge) + ".");
        }
        if (preview.runs() != null && preview.untraceable() != null) {
            if (!json) {
                new CascadeReport(terminal).print("Would withdraw", preview.runs(), preview.untraceable());
            }
        } else if (preview.matched() > 0 || !preview.readers().isEmpty()) {
            readers(preview);
        }
    }

    void nothingMatched(Object answer, Matches count) {
        NamespaceHint elsewhere = target.elsewhere();
        String line = elsewhere.nothingMatched(namespace()) + target.nearMisses(count.withdrawn());
        print(document(answer, count).putPOJO("elsewhere", elsewhere.namespaces()), line);
        if (json) {
            terminal.warn(line);
        }
    }

    String extent(PurgeCount count) {
        return (count.complete() ? "" : "at least ")
                + Columns.count(count.values(), "value")
                + (target.isDigestAlone() ? " and of any other blob with that digest" : "");
    }

    static String extent(Matches count) {
        String atLeast = count.complete() ? "" : "at least ";
        String keys = Columns.count(count.matched(), "key");
        return count.claims() == 0 && count.matched() > 0
                ? "the redirects of " + atLeast + keys
                : atLeast + Columns.count(count.claims(), "claim") + " under " + keys;
    }

    private void readers(Preview preview) {
        boolean recorded = !ReadersCommand.warnIfTrailIsOff(terminal, target.client());
        if (json || (!recorded && preview.readers().isEmpty())) {
            return;
        }
        terminal.say("");
        if (!preview.readers().isEmpty()) {
            terminal.say(preview.moreReaders() ? "Served to these, and `cacheledger readers` has more:" : "Served to:");
            ReadersCommand.print(terminal, preview.readers().stream());
        } else if (preview.moreReaders() || !preview.complete()) {
            terminal.say("No reader was found, but there were too many keys to check them all.");
        } else {
            terminal.say("Nobody was served any of that, as far back as the access trail goes.");
        }
    }

    private String summary(@Nullable Matches count) {
        return "Withdrew " + (count == null || count.matched() == 0 ? "whatever matched" : extent(count)) + " in "
                + namespace();
    }

    private String doubt(@Nullable Matches count) {
        if (count == null) {
            return " It could not be counted, so it may be nothing.";
        }
        return count.matched() == 0
                ? " The count ran out of time before it found a match, so it may be nothing."
                        + target.elsewhere().hint("It would match in")
                : "";
    }

    private static boolean isNothing(Matches count) {
        return count.matched() == 0 && count.complete();
    }

    /** The server's answer, with the fields of the count beside its own. */
    private static ObjectNode document(Object answer, @Nullable Matches count) {
        ObjectNode document = Json.MAPPER.valueToTree(answer);
        return count == null ? document : document.setAll(Json.MAPPER.<ObjectNode>valueToTree(count));
    }

    private void print(ObjectNode document, String line) {
        terminal.report(json, document, line);
    }

    private Namespace namespace() {
        return target.client().namespace();
    }
}
