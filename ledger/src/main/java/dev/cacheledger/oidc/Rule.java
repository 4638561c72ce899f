package dev.cacheledger.oidc;

import dev.cacheledger.access.Grants;
import java.util.List;
import java.util.Map;

/**
 * The jobs of an issuer that act under one name.
 *
 * @param match for each claim, the values of which it must have one; a value may end in {@code *}
 * @param scopeBy the claims whose values name the job's scope, or none
 */
public record Rule(String name, Map<String, List<String>> match, Grants grants, List<String> scopeBy) {
    boolean matches(Claims claims) {
        return scopeBy.stream().allMatch(claim -> claims.text(claim) != null)
                && match.entrySet().stream()
                        .allMatch(wanted -> claims.all(wanted.getKey()).stream()
                                .anyMatch(
                                        value -> wanted.getValue().stream().anyMatch(pattern -> fits(pattern, value))));
    }

    /** Whether the rule spells this value out, so that its author has thought of it. */
    boolean names(String claim, String value) {
        return match.getOrDefault(claim, List.of()).contains(value);
    }

    private static boolean fits(String pattern, String value) {
        return pattern.endsWith("*")
                ? value.startsWith(pattern.substring(0, pattern.length() - 1))
                : pattern.equals(value);
    }
}
