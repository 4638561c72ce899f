package dev.cacheledger.model;

/** A key's composite hash, in lowercase hex. */
public record KeyId(String hex) implements KeyRef, Comparable<KeyId> {
    public static final int BYTES = 32;

    public KeyId {
        if (hex.length() != 2 * BYTES || !Hex.isHex(hex)) {
            throw new BadInput("id", Text.quote(hex) + " is not 64 lowercase hex digits");
        }
    }

    public static KeyId of(byte[] bytes) {
        return new KeyId(Hex.of(bytes));
    }

    public byte[] bytes() {
        return Hex.bytes(hex);
    }

    /**
     * The partition that holds this key's events. It is the one that Kafka's default partitioner picks
     * for the record key: MurmurHash2 of the hex digits, whose length leaves no tail to mix in.
     */
    public int partition(int partitions) {
        int multiplier = 0x5bd1e995;
        int hash = 0x9747b28c ^ hex.length();
        for (int i = 0; i < hex.length(); i += 4) {
            int word = hex.charAt(i) | hex.charAt(i + 1) << 8 | hex.charAt(i + 2) << 16 | hex.charAt(i + 3) << 24;
            word *= multiplier;
            hash = (hash * multiplier) ^ ((word ^ (word >>> 24)) * multiplier);
        }
        hash = (hash ^ (hash >>> 13)) * multiplier;
        return ((hash ^ (hash >>> 15)) & Integer.MAX_VALUE) % partitions;
    }

    @Override
    public int compareTo(KeyId other) {
        return hex.compareTo(other.hex);
    }

    @Override
    public String toString() {
        return hex;
    }
}
