package dev.cacheledger.model;

import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The names of labels that the ledger itself gives a meaning. */
@Internal
public final class LabelNames {
    /** No label's name. Among the verified names, it stands for the run. */
    public static final String RUN = "run";

    public static final String RUNNER = "runner";
    public static final String REPO = "repo";
    public static final String REF = "ref";
    public static final String COMMIT = "commit";
    /** What a build tool was building. */
    public static final String TARGET = "target";
    /** The kind of an action, such as {@code Javac}. */
    public static final String MNEMONIC = "mnemonic";

    /** The labels that an incident starts from. The access trail has an index of them. */
    public static final List<String> INDEXED = List.of(COMMIT, RUNNER);

    /** The label of a value that is rewritten by whoever learns more, as ccache's manifests are. */
    public static final Map.Entry<String, String> MANIFEST = Map.entry("kind", "manifest");

    private LabelNames() {}

    /** A run's name. GitHub repeats a run under the same id, but what a second attempt writes owes nothing to the first. */
    public static String runOf(String id, @Nullable String attempt) {
        return attempt == null || attempt.equals("1") ? id : id + "." + attempt;
    }
}
