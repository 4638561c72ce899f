package dev.cacheledger.config;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.access.Grants;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Limits;
import dev.cacheledger.model.Text;
import dev.cacheledger.oidc.Issuer;
import dev.cacheledger.oidc.Rule;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One identity provider in the configuration file. */
public record OidcConfig(
        @Nullable String issuer,
        @Nullable String audience,
        @Nullable String algorithm,
        @Nullable Map<String, String> labels,
        @Nullable List<RuleConfig> rules) {
    private static final int MAX_LABELS = 8;

    /** One of its rules. A claim to match has a value or a list of them. */
    public record RuleConfig(
            @Nullable String name,
            @Nullable Map<String, JsonNode> match,
            @Nullable Map<String, String> grants,
            @Nullable List<String> scopeBy) {
        Rule rule() {
            Map<String, List<String>> wanted = new HashMap<>();
            requireNonNullElse(match, Map.<String, JsonNode>of())
                    .forEach((claim, values) -> wanted.put(claim, texts("match." + claim, values)));
            List<String> claims = requireNonNullElse(scopeBy, List.of());
            claims.forEach(claim -> BadInput.ifMissing("scopeBy", claim));
            return new Rule(TokenConfig.checkName(name), wanted, Grants.parse("grants", grants), claims);
        }

        private static List<String> texts(String field, JsonNode values) {
            List<JsonNode> items = values.isArray() ? values.valueStream().toList() : List.of(values);
            if (items.isEmpty()
                    || items.stream()
                            .anyMatch(item -> item.isNull() || item.asText().isEmpty())) {
                throw new BadInput(field, "must be a value, or a list of them");
            }
            return items.stream().map(JsonNode::asText).toList();
        }
    }

    public OidcConfig {
        // Checked now, while the parser can still say which issuer is at fault.
        toIssuer(issuer, audience, algorithm, labels, rules);
    }

    Issuer toIssuer() {
        return toIssuer(issuer, audience, algorithm, labels, rules);
    }

    private static Issuer toIssuer(
            @Nullable String issuer,
            @Nullable String audience,
            @Nullable String algorithm,
            @Nullable Map<String, String> labels,
            @Nullable List<RuleConfig> rules) {
        return new Issuer(
                BadInput.ifMissing("issuer", issuer),
                Text.checkIdentifier("audience", BadInput.ifMissing("audience", audience)),
                requireNonNullElse(algorithm, "RS256"),
                Text.checkPairs("labels", requireNonNullElse(labels, Map.of()), MAX_LABELS, Limits.NAME_BYTES),
                requireNonNullElse(rules, List.<RuleConfig>of()).stream()
                        .map(rule -> BadInput.ifMissing("rules", rule).rule())
                        .toList());
    }
}
