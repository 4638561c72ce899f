package dev.cacheledger.cli;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Puts arguments that were typed as for other programs into the order that the parser takes. */
final class Habits {
    /** The options of every client command that take a value. The launcher knows them too. */
    private static final Set<String> COMMON = Set.of("-n", "--namespace", "--url", "--token", "--as");

    private Habits() {}

    /** {@code help put} means {@code put --help}, and {@code -n builds list} means {@code list -n builds}. */
    static List<String> straighten(List<String> given) {
        List<String> rest = new ArrayList<>(given);
        List<String> early = new ArrayList<>();
        while (rest.size() > 1
                && (rest.get(0).equals("--json") || COMMON.contains(rest.get(0).split("=", 2)[0]))) {
            List<String> option = rest.subList(0, COMMON.contains(rest.get(0)) ? 2 : 1);
            early.addAll(option);
            option.clear();
        }
        if (rest.indexOf("help") == 0) {
            rest.remove(0);
            rest.add("--help");
            return rest;
        }
        rest.addAll(Math.min(rest.size(), rest.indexOf("report") == 0 ? 2 : 1), early);
        return rest;
    }
}
