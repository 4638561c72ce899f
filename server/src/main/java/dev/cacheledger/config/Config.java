package dev.cacheledger.config;

import static java.util.Objects.requireNonNullElse;

import com.fasterxml.jackson.databind.JsonNode;
import dev.cacheledger.access.CallerDirectory;
import dev.cacheledger.access.Grants;
import dev.cacheledger.access.Identity;
import dev.cacheledger.api.Json;
import dev.cacheledger.http.PublicUrl;
import dev.cacheledger.ledger.NamespaceSettings;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Sizes;
import dev.cacheledger.model.Times;
import dev.cacheledger.oidc.Issuer;
import dev.cacheledger.triggers.RepoConfig;
import dev.cacheledger.wire.Topics;
import java.lang.reflect.RecordComponent;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The configuration file. Every key is optional.
 *
 * @param namespaces by name; {@code *} holds what the others leave out
 */
public record Config(
        @Nullable Map<String, NamespaceConfig> namespaces,
        @Nullable List<TokenConfig> tokens,
        @Nullable Map<String, String> anonymous,
        @Nullable List<OidcConfig> oidc,
        @Nullable Map<String, List<RepoConfig>> triggers,
        @Nullable String maxValueSize,
        @Nullable String topicPrefix,
        @Nullable Duration evictionGrace,
        @Nullable String diskReserve,
        @Nullable S3Config s3,
        @Nullable TrailConfig accessTrail,
        @Nullable HistoryConfig history,
        @Nullable Duration slowTimeout,
        @Nullable String stateCache,
        @Nullable Integer replicas,
        @Nullable String logKey,
        @Nullable String publicUrl,
        @Nullable String requestLog,
        @Nullable String schemaRegistry,
        @Nullable Map<String, String> kafka) {
    /** The access trail's settings. */
    public record TrailConfig(
            @Nullable Boolean enabled,
            @Nullable Duration retention,
            @Nullable String maxSize) {
        private static final long LEAST_BYTES = 16L << 20;

        public TrailConfig {
            retention = retention == null ? null : Times.checkTtl("retention", retention);
            if (maxSize != null && Sizes.parse("maxSize", maxSize) < LEAST_BYTES) {
                throw new BadInput("maxSize", "must be at least 16MiB");
            }
        }
    }

    public static final Config EMPTY = Json.MAPPER.convertValue(Map.of(), Config.class);

    private static final Set<String> LIVE_KEYS = Set.of("namespaces", "tokens", "anonymous", "oidc");
    private static final String ANY = Grants.ANY;
    private static final long DEFAULT_MAX_VALUE_BYTES = 16L << 30;
    private static final long DEFAULT_STATE_CACHE_BYTES = 128L << 20;
    private static final long LEAST_STATE_CACHE_BYTES = 8L << 20;
    private static final int MAX_REPLICAS = 99;

    public Config {
        if (namespaces != null) {
            namespaces.keySet().stream()
                    .filter(name -> !name.equals(ANY))
                    .forEach(name -> Namespace.checkName("namespaces", name));
        }
        Grants.parse("anonymous", anonymous);
        if (tokens != null && tokens.stream().anyMatch(Objects::isNull)) {
            throw new BadInput("tokens", "has an empty item");
        }
        if (oidc != null && oidc.stream().anyMatch(Objects::isNull)) {
            throw new BadInput("oidc", "has an empty item");
        }
        Set<Object> credentials = new HashSet<>();
        for (Identity identity : identities(tokens)) {
            if (!credentials.add(requireNonNullElse(identity.tokenHash(), identity.subject()))) {
                throw new BadInput("tokens", identity.name() + " has the same sha256 or subject as another");
            }
        }
        slowTimeout = slowTimeout == null ? null : Times.checkTtl("slowTimeout", slowTimeout);
        if (kafka != null && kafka.values().stream().anyMatch(Objects::isNull)) {
            throw new BadInput("kafka", "has a setting without a value");
        }
        if (schemaRegistry != null) {
            registryUrl(schemaRegistry);
        }
        if (publicUrl != null) {
            PublicUrl.parse(publicUrl);
        }
        if (topicPrefix != null) {
            Namespace.checkName("topicPrefix", topicPrefix);
        }
        if (diskReserve != null) {
            Sizes.parse("diskReserve", diskReserve);
        }
        if (stateCache != null && Sizes.parse("stateCache", stateCache) < LEAST_STATE_CACHE_BYTES) {
            throw new BadInput("stateCache", "must be at least 8MiB");
        }
        if (replicas != null && (replicas < 1 || replicas > MAX_REPLICAS)) {
            throw new BadInput("replicas", "must be from 1 to " + MAX_REPLICAS);
        }
        if (maxValueSize != null) {
            Sizes.parse("maxValueSize", maxValueSize);
        }
    }

    /** The keys whose values differ from those of {@code other}, of those that are read only at the start. */
    List<String> fixedKeysChangedFrom(Config other) {
        JsonNode mine = Json.MAPPER.valueToTree(this);
        JsonNode theirs = Json.MAPPER.valueToTree(other);
        return Stream.of(Config.class.getRecordComponents())
                .map(RecordComponent::getName)
                .filter(key -> !LIVE_KEYS.contains(key) && !mine.path(key).equals(theirs.path(key)))
                .toList();
    }

    public @Nullable URI registry() {
        return schemaRegistry == null ? null : registryUrl(schemaRegistry);
    }

    /** The error leaves the text out, since it may hold a password. */
    private static URI registryUrl(String text) {
        try {
            URI url = new URI(text);
            if (text.matches("https?://.*") && url.getHost() != null) {
                return url;
            }
        } catch (URISyntaxException e) {
            // Refused below.
        }
        throw new BadInput("schemaRegistry", "must look like http[s]://[USER:PASSWORD@]HOST");
    }

    public @Nullable PublicUrl proxy() {
        return publicUrl == null ? null : PublicUrl.parse(publicUrl);
    }

    /** Each namespace's settings, worked out once. Certificates are read from files relative to {@code folder}. */
    public Function<Namespace, NamespaceSettings> namespaceSettings(Path folder) {
        Map<String, NamespaceConfig> all = requireNonNullElse(namespaces, Map.of());
        NamespaceSettings others = over(NamespaceSettings.DEFAULT, all.get(ANY), folder);
        Map<String, NamespaceSettings> named = new HashMap<>();
        all.forEach((name, config) -> named.put(name, over(others, config, folder)));
        return namespace -> named.getOrDefault(namespace.name(), others);
    }

    /** Open, unless the file says anything at all about who may call. */
    CallerDirectory directory() {
        Map<String, Grants> rules = new HashMap<>();
        // Of two rules that are the same but for their grants, only the first ever matches.
        issuers()
                .forEach(issuer ->
                        issuer.rules().forEach(rule -> rules.putIfAbsent(issuer.fingerprint(rule), rule.grants())));
        return tokens == null && anonymous == null && oidc == null
                ? CallerDirectory.OPEN
                : new CallerDirectory(identities(tokens), Grants.parse("anonymous", anonymous), rules);
    }

    /** Any OIDC rule may confine a job. */
    public boolean hasScopes() {
        return !issuers().isEmpty() || identities(tokens).stream().anyMatch(identity -> identity.scope() != null);
    }

    public Map<String, String> kafkaSettings() {
        return requireNonNullElse(kafka, Map.of());
    }

    public Topics topics() {
        return topicPrefix == null ? Topics.DEFAULT : new Topics(topicPrefix);
    }

    public boolean keepsTrail() {
        return accessTrail == null || !Boolean.FALSE.equals(accessTrail.enabled);
    }

    public Duration trailRetention() {
        return requireNonNullElse(accessTrail == null ? null : accessTrail.retention, Duration.ofDays(30));
    }

    public @Nullable Long trailBytes() {
        return accessTrail == null || accessTrail.maxSize == null ? null : Sizes.parse("maxSize", accessTrail.maxSize);
    }

    public HistoryConfig historyOrNone() {
        return requireNonNullElse(history, new HistoryConfig(null, null));
    }

    public Duration slowAfter() {
        return requireNonNullElse(slowTimeout, Duration.ofMinutes(1));
    }

    public Duration grace() {
        return requireNonNullElse(evictionGrace, Duration.ofMinutes(1));
    }

    public @Nullable Long diskReserveBytes() {
        return diskReserve == null ? null : Sizes.parse("diskReserve", diskReserve);
    }

    public long stateCacheBytes() {
        return stateCache == null ? DEFAULT_STATE_CACHE_BYTES : Sizes.parse("stateCache", stateCache);
    }

    public long maxValueBytes() {
        return maxValueSize == null ? DEFAULT_MAX_VALUE_BYTES : Sizes.parse("maxValueSize", maxValueSize);
    }

    List<Issuer> issuers() {
        return oidc == null
                ? List.of()
                : oidc.stream().map(OidcConfig::toIssuer).toList();
    }

    private static NamespaceSettings over(NamespaceSettings defaults, @Nullable NamespaceConfig config, Path folder) {
        return config == null ? defaults : config.over(defaults, folder);
    }

    private static List<Identity> identities(@Nullable List<TokenConfig> tokens) {
        return tokens == null
                ? List.of()
                : tokens.stream().map(TokenConfig::identity).toList();
    }
}
