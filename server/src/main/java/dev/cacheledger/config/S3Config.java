package dev.cacheledger.config;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.blob.BucketAddress;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Sizes;
import java.net.URI;
import java.net.URISyntaxException;
import org.jspecify.annotations.Nullable;

/** The bucket that holds the blobs, in place of the data folder. */
public record S3Config(
        @Nullable String bucket,
        @Nullable String prefix,
        @Nullable String endpoint,
        @Nullable String region,
        @Nullable Boolean pathStyle,
        @Nullable String cacheSize,
        @Nullable String accessKey,
        @Nullable String secretKey) {
    private static final long DEFAULT_CACHE_BYTES = 10L << 30;
    private static final int MAX_PREFIX = 512;

    public S3Config {
        if (bucket == null || !bucket.matches("[a-z0-9][a-z0-9.-]{1,61}[a-z0-9]")) {
            throw new BadInput("bucket", "must be a bucket's name: 3 to 63 lowercase letters, digits, dots and dashes");
        }
        if (prefix != null) {
            if (prefix.length() > MAX_PREFIX || !prefix.matches("/?([\\w=-][\\w.=-]*+(/|\\z))*+")) {
                throw new BadInput("prefix", "must be a path like ci/cache, of at most " + MAX_PREFIX + " characters");
            }
            prefix = prefix.replaceAll("^/|/$", "");
        }
        if (endpoint != null) {
            checkEndpoint(endpoint);
        } else if (region == null) {
            throw new BadInput("region", "is needed, unless there is an endpoint");
        }
        if (region != null && !region.matches("[A-Za-z0-9][A-Za-z0-9-]{0,62}")) {
            throw new BadInput("region", "must be a region's name, like eu-west-1");
        }
        if (cacheSize != null) {
            Sizes.parse("cacheSize", cacheSize);
        }
        boolean both = accessKey != null && !accessKey.isBlank() && secretKey != null && !secretKey.isBlank();
        if (!both && (accessKey != null || secretKey != null)) {
            throw new BadInput("accessKey", "give both this and secretKey, or neither");
        }
    }

    public BucketAddress address() {
        return new BucketAddress(
                requireNonNull(bucket),
                requireNonNullElse(prefix, ""),
                endpoint == null ? null : URI.create(endpoint),
                requireNonNullElse(region, "us-east-1"),
                requireNonNullElse(pathStyle, endpoint != null),
                accessKey == null ? null : new BucketAddress.Keys(accessKey, requireNonNull(secretKey)));
    }

    public long cacheBytes() {
        return cacheSize == null ? DEFAULT_CACHE_BYTES : Sizes.parse("cacheSize", cacheSize);
    }

    /** Leaves the secret out. */
    @Override
    public String toString() {
        return address().toString();
    }

    /** The error leaves the text out, since it may hold a password. */
    private static void checkEndpoint(String text) {
        boolean usable;
        try {
            URI url = new URI(text);
            usable = text.matches("https?://[^?#@]+") && url.getHost() != null && url.getPort() <= 65_535;
        } catch (URISyntaxException e) {
            usable = false;
        }
        if (!usable) {
            throw new BadInput("endpoint", "must be an http or https URL, with no credentials or query");
        }
    }
}
