package dev.cacheledger.blob;

import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * Where a bucket is, and how to sign for it.
 *
 * @param prefix empty, or segments with no slash at either end
 * @param endpoint null for AWS itself
 * @param keys null takes them from the SDK's default chain
 */
public record BucketAddress(
        String bucket,
        String prefix,
        @Nullable URI endpoint,
        String region,
        boolean pathStyle,
        @Nullable Keys keys) {
    public record Keys(String accessKey, String secretKey) {
        @Override
        public String toString() {
            return "Keys[" + accessKey + "]";
        }
    }

    /** The same on every node that shares the store, by whatever endpoint it gets there. */
    public String identity() {
        return "s3:" + bucket + "/" + prefix;
    }
}
