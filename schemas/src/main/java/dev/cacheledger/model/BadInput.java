package dev.cacheledger.model;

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

    public String field() {
        return field;
    }

    /** The message without the field. */
    @Internal
    public String problem() {
        return problem;
    }
}
