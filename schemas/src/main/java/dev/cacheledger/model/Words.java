package dev.cacheledger.model;

import java.util.Locale;
import java.util.Map;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;

/** How enum constants are spelled outside Java: {@code KEEP_FIRST} is {@code keep-first}. */
@Internal
public final class Words {
    private static final Map<Enum<?>, String> SPELLED = new ConcurrentHashMap<>();

    private Words() {}

    public static String of(Enum<?> constant) {
        return SPELLED.computeIfAbsent(
                constant, unused -> constant.name().toLowerCase(Locale.ROOT).replace('_', '-'));
    }

    public static <E extends Enum<E>> E parse(String field, String word, Class<E> type) {
        StringJoiner choices = new StringJoiner(", ");
        for (E constant : type.getEnumConstants()) {
            if (of(constant).equalsIgnoreCase(word)) {
                return constant;
            }
            choices.add(of(constant));
        }
        throw new BadInput(field, Text.quote(word) + " is not one of " + choices);
    }
}
