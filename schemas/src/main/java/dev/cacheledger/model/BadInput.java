package dev.cacheledger.model;

import org.jspecify.annotations.Nullable;

/** A value that the ledger does not accept. The message names the field and says what would do. */
public final class BadInput extends IllegalArgumentException {
    private static final long serialVersionUID = 1;

    private final String field;
    private final String problem;

    public BadInput(String field, String problem) {
        super(field + ": " + problem);
        this.field = field;
        this.problem = problem;
    }

    /** Returns {@code value}, unless it is null. */
    @Internal
    public static <T> T ifMissing(String field, @Nullable T value) {
        if (value == null) {
            throw new BadInput(field, "is missing");
        }
        return value;
    }

    public String field() {
        return field;
    }

    /** The message without the field. */
    @Internal
    public String problem() {
        return problem;
    }
}
