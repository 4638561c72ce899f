package dev.cacheledger.cli.run;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * A fact that two runs do not agree on.
 *
 * @param name a part's, or a group's and then a member's after {@link Fingerprint#SEPARATOR}
 */
record Difference(
        String name, @Nullable String before, @Nullable String now) {
    static List<Difference> between(Map<String, String> before, Map<String, String> now) {
        Set<String> names = new TreeSet<>(before.keySet());
        names.addAll(now.keySet());
        return names.stream()
                .map(name -> new Difference(name, before.get(name), now.get(name)))
                .filter(difference -> !Objects.equals(difference.before, difference.now))
                .toList();
    }

    String part() {
        return name.split(Fingerprint.SEPARATOR, 2)[0];
    }

    String member() {
        return name.substring(name.indexOf(Fingerprint.SEPARATOR) + 1);
    }

    String describe() {
        String what = before == null ? "added" : now == null ? "removed" : "changed";
        if (name.contains(Fingerprint.SEPARATOR)) {
            return part() + ": " + member() + " " + what;
        }
        return name + " " + what + (before != null && now != null ? " from " + before + " to " + now : "");
    }
}
