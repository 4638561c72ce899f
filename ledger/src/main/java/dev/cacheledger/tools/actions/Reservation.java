package dev.cacheledger.tools.actions;

import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Namespace;
import java.time.Instant;
import java.util.HexFormat;

/**
 * The right to upload an entry, which is a lease on its key.
 *
 * @param lease the fencing token
 */
public record Reservation(Namespace namespace, CacheKey key, KeyId id, long lease, Instant grantedAt) {
    private static final int ID_DIGITS = 10;
    private static final int LEASE_BITS = 12;
    private static final long MARK = 1L << (4 * ID_DIGITS + LEASE_BITS);

    /** What version 1 of the API calls it: the start of the id and the end of the token, in a number that JavaScript can hold. */
    public long number() {
        return MARK | (Long.parseLong(id.hex(), 0, ID_DIGITS, 16) << LEASE_BITS) | (lease % (1 << LEASE_BITS));
    }

    static String idPrefixIn(long number) {
        return HexFormat.of().toHexDigits(number >> LEASE_BITS, ID_DIGITS);
    }
}
