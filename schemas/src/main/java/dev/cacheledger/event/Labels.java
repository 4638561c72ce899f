package dev.cacheledger.event;

import com.fasterxml.jackson.annotation.JsonIgnore;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Text;
import java.util.Collections;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;

/**
 * Names and values that describe a claim or a read, without being part of a key.
 *
 * @param verified the names that an identity provider vouched for, and {@code run} if it vouched for the run
 */
public record Labels(Map<String, String> values, Set<String> verified) {
    public static final Labels NONE = new Labels(Map.of(), Set.of());

    public Labels {
        values = check(values);
        for (String name : verified) {
            if (!name.equals(LabelNames.RUN) && !values.containsKey(name)) {
                throw new BadInput("verified", Text.quote(name) + " is not among the labels");
            }
        }
        verified = verified.isEmpty() ? Set.of() : Collections.unmodifiableSet(new TreeSet<>(verified));
    }

    /** Labels that are only claimed. */
    public static Labels of(Map<String, String> values) {
        return new Labels(values, Set.of());
    }

    @Internal
    @JsonIgnore
    public boolean isEmpty() {
        return values.isEmpty() && verified.isEmpty();
    }

    /** These, and any of {@code others} under a name that is not here. */
    @Internal
    public Labels orElse(Map<String, String> others) {
        return values.keySet().containsAll(others.keySet()) ? this : plus(others, values::containsKey);
    }

    /** These, with {@code claimed} in place of any that are not verified. */
    @Internal
    public Labels claiming(Map<String, String> claimed) {
        return claimed.isEmpty() ? this : plus(check(claimed), verified::contains);
    }

    private Labels plus(Map<String, String> more, Predicate<String> kept) {
        Map<String, String> all = new HashMap<>(more);
        all.keySet().removeIf(kept);
        values.forEach(all::putIfAbsent);
        return new Labels(all, verified);
    }

    static Map<String, String> check(Map<String, String> values) {
        if (values.containsKey(LabelNames.RUN)) {
            throw new BadInput("label name", "'run' is not a label; name the run itself");
        }
        return Text.checkPairs("label", values, Limits.LABELS, Limits.LABEL_BYTES);
    }
}
