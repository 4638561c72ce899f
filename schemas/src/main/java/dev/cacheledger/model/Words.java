package dev.cacheledger.model;

import java.util.Locale;
import java.util.StringJoiner;

/** How enum constants are spelled outside Java: {@code KEEP_FIRST} is {@code keep-first}. */
public final class Words {
    private Words() {}

    public static String of(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    }

    public static <E extends Enum<E>> E parse(String field, String word, Class<E> type) {
        StringJoiner choices = new StringJoiner(", ");
        for (E constant : type.getEnumConstants()) {
            if (of(constant).equals(word)) {
                return constant;
            }
            choices.add(of(constant));
        }
        throw new BadInput(field, Text.quote(word) + " is not one of " + choices);
    }
}
