package dev.cacheledger.ledger;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import dev.cacheledger.event.Signature;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.rules.Claim;
import dev.cacheledger.rules.Trust;
import dev.cacheledger.trust.Signers;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Trust in a set of certificates. Verifying is slow and its answer never changes, so answers are remembered. */
public record SignerTrust(Signers signers) implements Trust {
    private static final Cache<Check, Optional<X509Certificate>> CHECKED = Caffeine.newBuilder()
            .maximumWeight(20_000)
            .weigher((Check check, Optional<X509Certificate> signer) ->
                    check.signers.certificates().size())
            .build();

    private record Check(
            Signers signers, KeyId id, Digest digest, Map<String, String> attributes, Signature signature) {}

    @Override
    public Optional<Instant> vouchedUntil(Key key, Claim claim, Stream<Signature> signatures, Instant now) {
        return signers.vouchedUntil(
                signatures,
                signature -> CHECKED.get(
                        new Check(signers, key.id(), claim.digest(), claim.attributes(), signature),
                        unused -> signers.signerOf(key, claim.digest(), claim.attributes(), signature)),
                now);
    }
}
