package dev.cacheledger.client;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.event.Expect;
import dev.cacheledger.event.Signature;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Verdict;
import dev.cacheledger.trust.Signer;
import dev.cacheledger.trust.Statement;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How to insert. Immutable. What is left unset, the namespace's settings decide. */
public final class PutOptions extends Options {
    public static final PutOptions DEFAULT = new PutOptions(Map.of());

    private static final String SIGNER = "signer";

    private PutOptions(Map<String, Object> values) {
        super(values);
    }

    public PutOptions withAttributes(Map<String, String> attributes) {
        return new PutOptions(plusAll("attr.", attributes));
    }

    /** Describes the claim, for searches and selectors. A label that an identity provider has vouched for stays. */
    public PutOptions withLabels(Map<String, String> labels) {
        return new PutOptions(plusAll("label.", labels));
    }

    public PutOptions withTtl(@Nullable Duration ttl) {
        return new PutOptions(plus("ttl", ttl));
    }

    public PutOptions withMode(@Nullable Mode mode) {
        return new PutOptions(plus("mode", mode));
    }

    public PutOptions withVerdict(@Nullable Verdict verdict) {
        return new PutOptions(plus("verdict", verdict));
    }

    /** Has the insert refused unless this is what is being served. */
    public PutOptions withExpect(@Nullable Expect expect) {
        return new PutOptions(plus("expect", expect));
    }

    /** Has the insert refused unless the lease with this {@link Turn#token} still stands. It also releases that lease. */
    public PutOptions withLease(@Nullable Long token) {
        return new PutOptions(plus("lease", token));
    }

    /** Signs the claim. Its expiry is then fixed by this machine's clock, from {@link #withTtl}, and signed as well. */
    public PutOptions withSigner(@Nullable Signer signer) {
        return new PutOptions(plus(SIGNER, signer));
    }

    boolean signs() {
        return get(SIGNER) != null;
    }

    /** These options with the signer's work done. */
    PutOptions signed(KeyId id, Digest digest) {
        Instant expiresAt = get("ttl") instanceof Duration ttl ? Instant.now().plus(ttl) : null;
        Signature signature =
                ((Signer) requireNonNull(get(SIGNER))).sign(new Statement(id, digest, attributes(), expiresAt));
        PutOptions dated = new PutOptions(withSigner(null).plus("expiresAt", signature.expiresAt()));
        return new PutOptions(dated.plus(
                "signature",
                Base64.getUrlEncoder().encodeToString(signature.bytes().toArray())));
    }
}
