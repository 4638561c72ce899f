package dev.cacheledger.event;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Verdict;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Everything about an insert but its key and value. Start from {@link #DEFAULT}.
 *
 * @param lease the fencing token, if the value was computed under a lease
 */
public record Terms(
        Map<String, String> attributes,
        Mode mode,
        Verdict verdict,
        Aging aging,
        @Nullable Expect expect,
        @Nullable Long lease,
        List<Signature> signatures) {
    /** Keep-first, passing, unconditional and never expiring. */
    public static final Terms DEFAULT =
            new Terms(Map.of(), Mode.KEEP_FIRST, Verdict.PASS, Aging.FOREVER, null, null, List.of());

    public Terms {
        attributes = Text.checkAttributes(attributes);
        signatures = List.copyOf(signatures);
        if (signatures.size() > Limits.SIGNATURES) {
            throw new BadInput("signature", signatures.size() + " were given; the limit is " + Limits.SIGNATURES);
        }
    }

    public Terms withAttributes(Map<String, String> attributes) {
        return new Terms(attributes, mode, verdict, aging, expect, lease, signatures);
    }

    public Terms withMode(Mode mode) {
        return new Terms(attributes, mode, verdict, aging, expect, lease, signatures);
    }

    public Terms withVerdict(Verdict verdict) {
        return new Terms(attributes, mode, verdict, aging, expect, lease, signatures);
    }

    public Terms withAging(Aging aging) {
        return new Terms(attributes, mode, verdict, aging, expect, lease, signatures);
    }

    public Terms withExpect(@Nullable Expect expect) {
        return new Terms(attributes, mode, verdict, aging, expect, lease, signatures);
    }

    public Terms withLease(@Nullable Long lease) {
        return new Terms(attributes, mode, verdict, aging, expect, lease, signatures);
    }

    public Terms withSignatures(List<Signature> signatures) {
        return new Terms(attributes, mode, verdict, aging, expect, lease, signatures);
    }
}
