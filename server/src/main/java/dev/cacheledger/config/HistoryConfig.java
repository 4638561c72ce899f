package dev.cacheledger.config;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.blob.BucketAddress;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Times;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How long history stays, and where it goes then.
 *
 * @param archive a folder, relative to the configuration file, or {@code s3://BUCKET/PREFIX}
 */
public record HistoryConfig(
        @Nullable Duration keep, @Nullable String archive) {
    private static final Pattern BUCKET = Pattern.compile("s3://([^/]*)(/.*)?");
    private static final Duration SHORTEST_KEEP = Duration.ofSeconds(1);

    public HistoryConfig {
        if (keep != null && Times.checkTtl("keep", keep).compareTo(SHORTEST_KEEP) < 0) {
            throw new BadInput("keep", "must be at least 1s");
        } else if (archive != null
                && (archive.isBlank()
                        || archive.contains("\0")
                        || (archive.contains("://") && !archive.startsWith("s3://")))) {
            throw new BadInput("archive", "must be a folder, or s3://BUCKET/PREFIX");
        }
        var unused = bucket(archive, new S3Config("any", null, null, "any", null, null, null, null));
    }

    /** The archive's bucket, if it is in one. That is reached as {@code s3} says, or else as the AWS variables do. */
    public Optional<BucketAddress> bucket(@Nullable S3Config s3, Map<String, String> variables) {
        return archive == null || !archive.startsWith("s3://")
                ? Optional.empty()
                : bucket(
                        archive,
                        s3 != null
                                ? s3
                                : new S3Config(
                                        "any",
                                        null,
                                        variables.get("AWS_ENDPOINT_URL"),
                                        variables.getOrDefault("AWS_REGION", "us-east-1"),
                                        null,
                                        null,
                                        null,
                                        null));
    }

    private static Optional<BucketAddress> bucket(@Nullable String archive, S3Config like) {
        Matcher url = BUCKET.matcher(requireNonNullElse(archive, ""));
        try {
            return url.matches()
                    ? Optional.of(new S3Config(
                                    url.group(1),
                                    url.group(2),
                                    like.endpoint(),
                                    like.region(),
                                    like.pathStyle(),
                                    null,
                                    like.accessKey(),
                                    like.secretKey())
                            .address())
                    : Optional.empty();
        } catch (BadInput e) {
            throw new BadInput("archive", "its " + e.field() + " " + e.problem());
        }
    }
}
