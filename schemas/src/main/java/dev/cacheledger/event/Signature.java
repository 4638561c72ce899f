package dev.cacheledger.event;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * A signature on a claim. It names no signer: a reader tries each certificate that it trusts.
 *
 * @param statement the signed text of a shadir entry, or null for a native signature
 * @param expiresAt the expiry that was signed, which a later renewal of the claim does not extend
 */
public record Signature(
        @Nullable String statement, @Nullable Instant expiresAt, Bytes bytes) {
    public Signature {
        if (statement != null) {
            Text.check("signature", statement, Limits.STATEMENT_BYTES);
        }
        if (bytes.size() > Limits.SIGNATURE_BYTES) {
            throw new BadInput("signature", "is longer than the limit of " + Limits.SIGNATURE_BYTES + " bytes");
        }
        expiresAt = expiresAt == null ? null : Times.checkTime("expiresAt", expiresAt);
    }
}
