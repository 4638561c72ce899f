package dev.cacheledger.blob;

import dev.cacheledger.model.Limits;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.apache.commons.io.function.IOFunction;
import org.jspecify.annotations.Nullable;
import software.amazon.awssdk.auth.credentials.AwsBasicCredentials;
import software.amazon.awssdk.auth.credentials.StaticCredentialsProvider;
import software.amazon.awssdk.awscore.retry.AwsRetryStrategy;
import software.amazon.awssdk.core.ResponseInputStream;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkClientException;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.urlconnection.UrlConnectionHttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.CompletedPart;
import software.amazon.awssdk.services.s3.model.GetObjectResponse;
import software.amazon.awssdk.services.s3.model.HeadObjectResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.S3Exception;
import software.amazon.awssdk.services.s3.model.S3Object;

/** The objects under one prefix of an S3 bucket. Every failure that outlasts its retries is {@link StoreUnavailable}. */
public final class Bucket implements Closeable {
    static final int ATTEMPTS = 3;
    private static final long PART_BYTES = 16L << 20;
    private static final int NO_SUCH_RANGE = 416;
    private static final int MAX_PARTS = 10_000;
    private static final int PARTS_AT_ONCE = 8;
    private static final int REQUESTS_AT_ONCE = 64;

    /** The most objects in a page of a listing, and in one delete. */
    static final int PAGE = 1000;

    /** After the server could not be reached, calls fail at once for this long, so that no queue builds up. */
    static final Duration BACKOFF = Duration.ofSeconds(1);

    /** An object. Its time is the bucket's, and may be cut to a whole second. */
    record Item(String name, long size, Instant modified) {}

    private final S3Client client;
    private final String bucket;
    private final String prefix;
    private final int page;
    private final Lanes lanes = new Lanes();
    private volatile long backoffUntil = System.nanoTime();

    public Bucket(BucketAddress address) {
        this(address, PAGE);
    }

    Bucket(BucketAddress address, int page) {
        this.bucket = address.bucket();
        this.prefix = address.prefix().isEmpty() ? "" : address.prefix() + "/";
        this.page = page;
        S3ClientBuilder builder = S3Client.builder()
                .httpClientBuilder(UrlConnectionHttpClient.builder()
                        .connectionTimeout(Duration.ofSeconds(2))
                        .socketTimeout(Duration.ofSeconds(15)))
                .overrideConfiguration(all -> all.addExecutionInterceptor(new Md5Only())
                        .retryStrategy(AwsRetryStrategy.standardRetryStrategy().toBuilder()
                                .maxAttempts(ATTEMPTS)
                                .build()))
                .region(Region.of(address.region()))
                .forcePathStyle(address.pathStyle())
                // Many S3 servers refuse the SDK's trailing checksums, and a blob's name is already its checksum.
                .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
                .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED);
        if (address.endpoint() != null) {
            builder.endpointOverride(address.endpoint());
        }
        BucketAddress.Keys keys = address.keys();
        if (keys != null) {
            builder.credentialsProvider(
                    StaticCredentialsProvider.create(AwsBasicCredentials.create(keys.accessKey(), keys.secretKey())));
        }
        this.client = builder.build();
    }

    /** Throws unless the bucket is there and can be listed. */
    public void check() throws StoreUnavailable {
        call(s3 -> s3.listObjectsV2(
                request -> request.bucket(bucket).prefix(prefix).maxKeys(1)));
    }

    String url(String name) {
        return "s3://" + bucket + "/" + prefix + name;
    }

    /** This asks for one byte. An answer to HEAD has no body, so there a missing bucket or a lost proxy would look like a missing object. */
    Optional<Item> find(String name) throws StoreUnavailable {
        return ifPresent(s3 -> {
            try {
                GetObjectResponse first = s3.getObjectAsBytes(request ->
                                request.bucket(bucket).key(prefix + name).range("bytes=0-0"))
                        .response();
                String range = first.contentRange();
                long size =
                        range == null ? first.contentLength() : Long.parseLong(range.substring(range.indexOf('/') + 1));
                return new Item(name, size, first.lastModified());
            } catch (S3Exception e) {
                if (e.statusCode() != NO_SUCH_RANGE) {
                    throw e;
                }
                HeadObjectResponse empty =
                        s3.headObject(request -> request.bucket(bucket).key(prefix + name));
                return new Item(name, empty.contentLength(), empty.lastModified());
            }
        });
    }

    /** An object's bytes, without the first {@code skipped}. */
    Optional<ResponseInputStream<GetObjectResponse>> get(String name, long skipped) throws StoreUnavailable {
        return ifPresent(s3 -> s3.getObject(request ->
                request.bucket(bucket).key(prefix + name).range(skipped == 0 ? null : "bytes=" + skipped + "-")));
    }

    /** Writes an empty object, whose modification time is all that matters. */
    void touch(String name) throws StoreUnavailable {
        put(name, RequestBody.empty());
    }

    void putLines(String name, List<String> lines) throws StoreUnavailable {
        put(name, RequestBody.fromString(String.join("\n", lines)));
    }

    /** An object that is absent has none. */
    List<String> getLines(String name) throws StoreUnavailable {
        return ifPresent(s3 ->
                        s3.getObjectAsBytes(request -> request.bucket(bucket).key(prefix + name)))
                .map(body -> body.asUtf8String().lines().toList())
                .orElse(List.of());
    }

    void put(String name, Upload upload) throws IOException {
        if (upload.size() <= Limits.INLINE_BYTES) {
            put(name, RequestBody.fromBytes(upload.bytes()));
            return;
        }
        try (FileChannel file = upload.reader()) {
            if (upload.size() <= PART_BYTES) {
                put(name, range(file, 0, upload.size()));
            } else {
                putInParts(prefix + name, file, upload.size());
            }
        }
    }

    private void put(String name, RequestBody body) throws StoreUnavailable {
        call(s3 -> s3.putObject(request -> request.bucket(bucket).key(prefix + name), body));
    }

    void delete(String name) throws StoreUnavailable {
        call(s3 -> s3.deleteObject(request -> request.bucket(bucket).key(prefix + name)));
    }

    /** Deletes at most a {@link #PAGE} of objects: in one request, unless the server refuses that. No request begins after {@code deadline}, by {@link System#nanoTime}. */
    void deleteAll(List<String> names, long deadline) throws IOException {
        if (names.isEmpty()) {
            return;
        }
        List<ObjectIdentifier> objects = names.stream()
                .map(name -> ObjectIdentifier.builder().key(prefix + name).build())
                .toList();
        boolean deleted = call(s3 -> {
            try {
                return s3.deleteObjects(request -> request.bucket(bucket)
                                .delete(all -> all.objects(objects).quiet(true)))
                        .errors()
                        .isEmpty();
            } catch (S3Exception refused) {
                return false;
            }
        });
        if (!deleted) {
            each(names, name -> {
                if (System.nanoTime() - deadline > 0) {
                    throw new StoreUnavailable(
                            "the bucket " + bucket + " is too slow to delete " + names.size() + " objects");
                }
                delete(name);
                return name;
            });
        }
    }

    /** Takes a step that makes requests for each item, many at once, and gives the results in order. */
    <A, R> List<R> each(List<A> items, IOFunction<A, R> step) throws IOException {
        return each(items, REQUESTS_AT_ONCE, step);
    }

    <A, R> List<R> each(List<A> items, int width, IOFunction<A, R> step) throws IOException {
        return lanes.each(items, width, step);
    }

    void inBackground(Runnable transfer) {
        lanes.start(transfer);
    }

    /** The objects whose names start with {@code folder}, in order, under the rest of their names. */
    Listing list(String folder) {
        return new Listing(prefix + folder, null);
    }

    /** Likewise, from {@code first} on, or from just before it. */
    Listing list(String folder, String first) {
        return new Listing(prefix + folder, prefix + folder + first.substring(0, first.length() - 1));
    }

    /** A cursor over a listing, which holds one page in memory at a time. */
    final class Listing {
        private final String under;
        private final @Nullable String after;
        private Iterator<S3Object> objects = Collections.emptyIterator();
        private @Nullable String token;
        private boolean more = true;

        private Listing(String under, @Nullable String after) {
            this.after = after;
            this.under = under;
        }

        /** The next object, or null at the end. */
        @Nullable
        Item next() throws StoreUnavailable {
            while (!objects.hasNext() && more) {
                ListObjectsV2Response answer = call(s3 -> s3.listObjectsV2(request -> request.bucket(bucket)
                        .prefix(under)
                        .maxKeys(page)
                        .startAfter(token == null ? after : null)
                        .continuationToken(token)));
                objects = answer.contents().iterator();
                token = answer.nextContinuationToken();
                more = Boolean.TRUE.equals(answer.isTruncated()) && token != null;
            }
            if (!objects.hasNext()) {
                return null;
            }
            S3Object object = objects.next();
            return new Item(object.key().substring(under.length()), object.size(), object.lastModified());
        }
    }

    @Override
    public void close() {
        lanes.close();
        client.close();
    }

    private void putInParts(String key, FileChannel file, long size) throws IOException {
        String id = call(s3 -> s3.createMultipartUpload(
                        request -> request.bucket(bucket).key(key)))
                .uploadId();
        try {
            long partBytes = Math.max(PART_BYTES, size / MAX_PARTS + 1);
            List<Integer> numbers = IntStream.rangeClosed(1, (int) ((size - 1) / partBytes + 1))
                    .boxed()
                    .toList();
            List<CompletedPart> parts = lanes.each(numbers, PARTS_AT_ONCE, number -> {
                RequestBody part = range(file, (number - 1) * partBytes, Math.min(size, number * partBytes));
                String tag = call(s3 -> s3.uploadPart(
                                request -> request.bucket(bucket)
                                        .key(key)
                                        .uploadId(id)
                                        .partNumber(number),
                                part))
                        .eTag();
                return CompletedPart.builder().partNumber(number).eTag(tag).build();
            });
            call(s3 -> s3.completeMultipartUpload(
                    request -> request.bucket(bucket).key(key).uploadId(id).multipartUpload(all -> all.parts(parts))));
        } catch (IOException | RuntimeException e) {
            try {
                client.abortMultipartUpload(
                        request -> request.bucket(bucket).key(key).uploadId(id));
            } catch (SdkException alsoFailed) {
                e.addSuppressed(alsoFailed);
            }
            throw e;
        }
    }

    /** A body that is read from the file anew for each signature and retry, and is never held in memory. */
    private static RequestBody range(FileChannel file, long start, long end) {
        return RequestBody.fromContentProvider(
                () -> new ChannelRange(file, start, end), end - start, "application/octet-stream");
    }

    private <T> Optional<T> ifPresent(Function<S3Client, T> request) throws StoreUnavailable {
        return call(s3 -> {
            try {
                return Optional.of(request.apply(s3));
            } catch (NoSuchKeyException e) {
                return Optional.empty();
            }
        });
    }

    private <T> T call(Function<S3Client, T> request) throws StoreUnavailable {
        if (System.nanoTime() - backoffUntil < 0) {
            throw new StoreUnavailable("the bucket " + bucket + " could not be reached a moment ago");
        }
        try {
            return request.apply(client);
        } catch (SdkException | UncheckedIOException e) {
            if (e instanceof SdkClientException) {
                backoffUntil = System.nanoTime() + BACKOFF.toNanos();
            }
            throw new StoreUnavailable("the bucket " + bucket + " failed: " + e.getMessage(), e);
        }
    }
}
