package dev.cacheledger.client;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.EntryView;
import dev.cacheledger.event.Signature;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Shortcode;
import dev.cacheledger.trust.Signers;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Checks the server's choice of a winner on the client, so that the server need not be trusted. */
final class SignatureCheck {
    private SignatureCheck() {}

    /** Whether enough of the reader's signers vouch that the key which it {@code asked} for has the value {@code served}. */
    static boolean holds(Namespace namespace, KeyRef asked, EntryView entry, Digest served, ReadOptions options) {
        Map<String, String> parts = entry.parts();
        if (parts == null) {
            return false;
        }
        Key key = new Key(namespace, parts);
        boolean sameKey =
                asked instanceof Shortcode code ? code.matches(key) : asked.equals(key) || asked.equals(key.id());
        Signers signers = requireNonNull(options.signers());
        Instant at = requireNonNullElse(options.at(), Instant.now());
        Map<Map<String, String>, List<Signature>> byAttributes = new HashMap<>();
        entry.claims().stream()
                .filter(claim -> claim.digest().equals(served)
                        && claim.attributes()
                                .entrySet()
                                .containsAll(options.attributes().entrySet()))
                .forEach(claim -> byAttributes
                        .computeIfAbsent(claim.attributes(), unused -> new ArrayList<>())
                        .addAll(claim.signatures()));
        return sameKey
                && byAttributes.entrySet().stream()
                        .anyMatch(group -> signers.vouchedUntil(
                                        // A shadir signature does not name its key, so the server could have moved it.
                                        group.getValue().stream().filter(signature -> signature.statement() == null),
                                        signature -> signers.signerOf(key, served, group.getKey(), signature),
                                        at)
                                .filter(until -> options.allowsStale() || until.isAfter(at))
                                .isPresent());
    }
}
