package dev.cacheledger.model;

/** The bounds on one event. They are part of the log's format: a record past one is dead-lettered. */
public final class Limits {
    public static final int PARTS = 32;
    public static final int NAME_BYTES = 128;
    public static final int PART_BYTES = 4096;
    public static final int KEY_BYTES = 16 * 1024;
    public static final int ATTRIBUTES = 16;
    public static final int ATTRIBUTE_BYTES = 256;
    public static final int LABELS = 16;

    public static final int LABEL_BYTES = 256;

    public static final int METADATA = 16;
    public static final int METADATA_BYTES = 8192;
    /** An actor, a run or an event id. */
    public static final int IDENTIFIER_BYTES = 256;
    /** A reason or a note. */
    public static final int NOTE_BYTES = 4096;

    public static final int INLINE_BYTES = 64 * 1024;
    public static final int NEEDS = 50_000;
    public static final int SIGNATURES = 8;
    public static final int SIGNATURE_BYTES = 1024;
    public static final int STATEMENT_BYTES = 4096;
    public static final int MIN_WRITERS = 16;
    /** Room for an event that is at every other limit at once. */
    public static final int RECORD_BYTES = 8 * 1024 * 1024;

    private Limits() {}
}
