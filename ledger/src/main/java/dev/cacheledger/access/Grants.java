package dev.cacheledger.access;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Words;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Roles by namespace. The role under {@code *} is for the namespaces that are not named. */
public record Grants(Map<String, Role> roles) {
    public static final String ANY = "*";
    public static final Grants NONE = new Grants(Map.of());
    public static final Grants ALL = new Grants(Map.of(ANY, Role.ADMIN));

    public Grants {
        roles = Map.copyOf(roles);
    }

    /** Reads {@code {builds: write}}. */
    public static Grants parse(String field, @Nullable Map<String, String> words) {
        Map<String, Role> roles = new HashMap<>();
        requireNonNullElse(words, Map.<String, String>of())
                .forEach((name, word) -> roles.put(
                        name.equals(ANY) ? name : Namespace.checkName(field, name),
                        Words.parse(field + "." + name, requireNonNullElse(word, ""), Role.class)));
        return new Grants(roles);
    }

    /** With a null namespace, whether {@code needed} is held in every one. */
    boolean allow(@Nullable Namespace namespace, Role needed) {
        if (namespace == null) {
            return roles.containsKey(ANY) && roles.values().stream().allMatch(held -> held.compareTo(needed) >= 0);
        }
        Role held = roles.getOrDefault(namespace.name(), roles.get(ANY));
        return held != null && held.compareTo(needed) >= 0;
    }
}
