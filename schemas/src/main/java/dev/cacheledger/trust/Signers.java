package dev.cacheledger.trust;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.event.Signature;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Key;
import java.security.PublicKey;
import java.security.cert.CertificateEncodingException;
import java.security.cert.X509Certificate;
import java.time.Instant;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * The certificates that a reader trusts, and how many of them must agree. They are trusted as they are, until they
 * expire; no chain is followed. Two certificates of one key count once.
 */
public record Signers(List<X509Certificate> certificates, int required) {
    public static final int MAX_CERTIFICATES = 32;

    public Signers {
        certificates = List.copyOf(certificates);
        long keys = certificates.stream()
                .map(X509Certificate::getPublicKey)
                .distinct()
                .count();
        if (certificates.size() > MAX_CERTIFICATES) {
            throw new BadInput(
                    "trust", certificates.size() + " certificates were given; the limit is " + MAX_CERTIFICATES);
        } else if (required < 1 || required > keys) {
            throw new BadInput("minSigners", "must be from 1 to the number of trusted keys, which is " + keys);
        }
    }

    /** Reads what {@link #toParameter} wrote. */
    @Internal
    public static Signers fromParameter(String text, int required) {
        return new Signers(
                Stream.of(text.split(",", -1))
                        .map(der -> Pem.certificate(
                                "trust", Bytes.fromBase64("trust", der).toArray()))
                        .toList(),
                required);
    }

    /** Each certificate's DER in Base64, with commas between. */
    @Internal
    public String toParameter() {
        StringJoiner all = new StringJoiner(",");
        try {
            for (X509Certificate certificate : certificates) {
                all.add(Base64.getUrlEncoder().encodeToString(certificate.getEncoded()));
            }
        } catch (CertificateEncodingException e) {
            throw new IllegalStateException(e);
        }
        return all.toString();
    }

    /**
     * The trusted certificate that made a signature on a claim. A shadir signature names no key and only SHA-1 protects
     * it, so it counts under shadir's keys alone.
     */
    @Internal
    public Optional<X509Certificate> signerOf(
            Key key, Digest digest, Map<String, String> attributes, Signature signature) {
        String entry = signature.statement();
        if (entry == null) {
            return signerOf(
                    Scheme.NATIVE,
                    new Statement(key.id(), digest, attributes, signature.expiresAt()).toBytes(),
                    signature.bytes());
        }
        boolean fits = "shadir".equals(key.parts().get("tool"))
                && Digest.of(entry.getBytes(UTF_8)).equals(digest);
        return fits ? signerOfEntry(entry, signature.bytes()) : Optional.empty();
    }

    /** The trusted certificate that signed the text of a shadir entry. */
    @Internal
    public Optional<X509Certificate> signerOfEntry(String text, Bytes signature) {
        return signerOf(Scheme.SHADIR, text.getBytes(UTF_8), signature);
    }

    /** Until when enough signers vouch for something, given who made each of its signatures; empty if too few ever did. */
    @Internal
    public Optional<Instant> vouchedUntil(
            Stream<Signature> signatures, Function<Signature, Optional<X509Certificate>> signerOf, Instant now) {
        Map<PublicKey, Instant> longest = new HashMap<>();
        signatures.forEach(signature -> signerOf.apply(signature)
                .filter(certificate -> !certificate.getNotAfter().toInstant().isBefore(now))
                .ifPresent(certificate -> longest.merge(
                        certificate.getPublicKey(),
                        requireNonNullElse(signature.expiresAt(), Instant.MAX),
                        (a, b) -> a.isAfter(b) ? a : b)));
        return longest.values().stream()
                .sorted(Comparator.reverseOrder())
                .skip(required - 1L)
                .findFirst();
    }

    /** The one that expires last, if a key has several. */
    private Optional<X509Certificate> signerOf(Scheme scheme, byte[] message, Bytes signature) {
        return certificates.stream()
                .sorted(Comparator.comparing(X509Certificate::getNotAfter).reversed())
                .filter(certificate -> scheme.verifies(certificate.getPublicKey(), message, signature))
                .findFirst();
    }
}
