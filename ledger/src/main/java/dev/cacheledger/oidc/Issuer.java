package dev.cacheledger.oidc;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import com.nimbusds.jose.JWSAlgorithm;
import dev.cacheledger.access.IdentityProviders.Job;
import dev.cacheledger.access.Session;
import dev.cacheledger.event.Author;
import dev.cacheledger.event.Labels;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Text;
import java.net.URI;
import java.net.URISyntaxException;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.lang3.StringUtils;
import org.jspecify.annotations.Nullable;

/**
 * An identity provider that the configuration trusts.
 *
 * @param url which a token's {@code iss} must equal exactly
 * @param labels for the run and for labels, the claims to take in place of GitHub's and GitLab's
 * @param rules of which the first that matches counts
 */
public record Issuer(String url, String audience, String algorithm, Map<String, String> labels, List<Rule> rules) {
    private static final int MAX_SCOPE_WORDS_CHARS = 38;

    public Issuer {
        URI address = checkUrl("issuer", url);
        if (!JWSAlgorithm.Family.RSA.contains(JWSAlgorithm.parse(algorithm))
                && !JWSAlgorithm.Family.EC.contains(JWSAlgorithm.parse(algorithm))) {
            throw new BadInput(
                    "algorithm", Text.quote(algorithm) + " is not an RSA or ECDSA algorithm, such as RS256 or ES256");
        }
        rules.forEach(rule -> Forges.checkOwned(address, rule));
    }

    /** Keys that came over plain HTTP could be anyone's. */
    static URI checkUrl(String field, String url) {
        try {
            URI address = new URI(url);
            String host = requireNonNullElse(address.getHost(), "");
            boolean loopback = host.matches("localhost|127(\\.\\d{1,3}){3}|\\[::1]");
            if (!host.isEmpty()
                    && ("https".equals(address.getScheme()) || ("http".equals(address.getScheme()) && loopback))) {
                return address;
            }
        } catch (URISyntaxException e) {
            // It is refused below.
        }
        throw new BadInput(field, Text.quote(url) + " must be an https URL; plain http is only for loopback");
    }

    /** Changes with all that decides which jobs the rule admits, and into which scope. */
    public String fingerprint(Rule rule) {
        return Session.fingerprint(
                List.of("rule", url, audience, rule.name(), new TreeMap<>(rule.match()), rule.scopeBy()));
    }

    /** The claims must have been verified. */
    Optional<Job> admit(Claims claims) {
        return rules.stream()
                .filter(rule -> rule.matches(claims))
                .findFirst()
                .map(rule -> new Job(author(rule, claims), fingerprint(rule)));
    }

    private Author author(Rule rule, Claims claims) {
        Map<String, List<String>> sources = new HashMap<>(Forges.LABEL_CLAIMS);
        labels.forEach((label, claim) -> sources.put(label, List.of(claim)));
        Map<String, String> found = new HashMap<>();
        sources.forEach((label, names) -> names.stream()
                .flatMap(name -> Stream.ofNullable(claims.text(name)))
                .findFirst()
                .filter(value -> value.getBytes(UTF_8).length <= Limits.LABEL_BYTES)
                .ifPresent(value -> found.put(label, value)));
        Set<String> verified = Set.copyOf(found.keySet());
        String run = found.remove(LabelNames.RUN);
        return new Author(
                rule.name(),
                run == null ? null : LabelNames.runOf(run, claims.text("run_attempt")),
                scope(rule, claims),
                new Labels(found, verified));
    }

    /** The claims' values as far as a name can show them, and a hash that keeps any two sets of values apart. */
    private @Nullable String scope(Rule rule, Claims claims) {
        Map<String, String> values = new LinkedHashMap<>();
        Stream.concat(rule.scopeBy().stream(), Forges.suspicions(claims, rule).stream())
                .forEach(name -> values.put(name, requireNonNullElse(claims.text(name), "")));
        if (values.isEmpty()) {
            return null;
        }
        String words =
                String.join("-", values.values()).toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9]+", "-");
        String start = StringUtils.strip(StringUtils.left(words, MAX_SCOPE_WORDS_CHARS), "-");
        return (start.isEmpty() ? "" : start + "-") + Session.fingerprint(List.of(url, new TreeMap<>(values)));
    }
}
