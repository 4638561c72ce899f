package dev.cacheledger.cli.common;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Text;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Repeated {@code NAME=VALUE} options. */
public final class Pairs {
    private Pairs() {}

    /** The value is all that follows the first {@code =}, untouched. */
    public static Map<String, String> parse(String option, List<String> arguments) {
        Map<String, String> pairs = new LinkedHashMap<>();
        for (String argument : arguments) {
            int equals = argument.indexOf('=');
            if (equals < 1) {
                throw new BadInput(option, Text.quote(argument) + " is not NAME=VALUE");
            }
            if (pairs.put(argument.substring(0, equals), argument.substring(equals + 1)) != null) {
                throw new BadInput(option, Text.quote(argument.substring(0, equals)) + " is given twice");
            }
        }
        return pairs;
    }
}
