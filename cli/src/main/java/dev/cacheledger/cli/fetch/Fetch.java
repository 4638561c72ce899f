package dev.cacheledger.cli.fetch;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.api.DirectoryEntry;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.client.LedgerException;
import dev.cacheledger.client.ShaDirectory;
import dev.cacheledger.event.Signature;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.trust.Signer;
import dev.cacheledger.trust.Signers;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Gets one URL's bytes into a file, from the cache or from the origin. Whatever names them by hash is checked. */
final class Fetch {
    enum Source {
        CACHE,
        STALE_CACHE,
        ORIGIN
    }

    record Result(Source source, Digest sha512) {}

    private final ShaDirectory cache;
    private final Origin origin;
    private final Path file;
    private final Terminal terminal;
    private boolean cacheFailed;

    Fetch(ShaDirectory cache, Origin origin, Path file, Terminal terminal) {
        this.cache = cache;
        this.origin = origin;
        this.file = file;
        this.terminal = terminal;
    }

    /** Gets the bytes that have this hash. No signature is needed, since the hash itself is checked. */
    Result byHash(Digest expected) throws IOException {
        if (fromCache(expected)) {
            return new Result(Source.CACHE, expected);
        }
        Result result = fromOrigin();
        if (!result.sha512.equals(expected)) {
            throw new IOException(
                    "the origin's bytes have the SHA-512 " + result.sha512.hex() + ", and not the one given");
        }
        return result;
    }

    /** Without {@code signers}, whatever the server lists is trusted. */
    Result byClaim(@Nullable Signers signers) throws IOException {
        Instant now = Instant.now();
        Map<Boolean, List<DirectoryEntry>> expired = trusted(signers, now).stream()
                .collect(Collectors.partitioningBy(
                        entry -> entry.expiresAt() != null && !entry.expiresAt().isAfter(now)));
        Optional<Digest> fresh = firstInCache(requireNonNull(expired.get(false)));
        if (fresh.isPresent()) {
            return new Result(Source.CACHE, fresh.get());
        }
        try {
            return fromOrigin();
        } catch (IOException failure) {
            List<DirectoryEntry> newestFirst = requireNonNull(expired.get(true)).stream()
                    .sorted(Comparator.comparing((DirectoryEntry entry) -> requireNonNull(entry.expiresAt()))
                            .reversed())
                    .toList();
            Digest stale = firstInCache(newestFirst).orElseThrow(() -> failure);
            terminal.warn("using an expired copy, because " + failure.getMessage());
            return new Result(Source.STALE_CACHE, stale);
        }
    }

    /** The download has succeeded by now, so a failure here is only a warning. Returns whether it was published. */
    boolean publish(Digest sha512, @Nullable Duration ttl, @Nullable Signer signer) throws IOException {
        Instant now = Instant.now();
        DirectoryEntry entry = DirectoryEntry.of(sha512, origin.md5(), now, ttl == null ? null : now.plus(ttl));
        try {
            if (!cacheFailed) {
                cache.upload(file);
                cache.add(
                        key(),
                        new ShaDirectory.Listed(
                                entry, signer == null ? Bytes.of(new byte[0]) : signer.signEntry(entry.text())));
            }
        } catch (LedgerException e) {
            giveUpOnCache(e);
        }
        return !cacheFailed;
    }

    /** The signature does not cover the directory's key, so the URL's hash inside the signed text must match. */
    private List<DirectoryEntry> trusted(@Nullable Signers signers, Instant now) {
        Map<DirectoryEntry, List<Signature>> signatures = new LinkedHashMap<>();
        try {
            cache.list(key())
                    .forEach(listed -> signatures
                            .computeIfAbsent(listed.entry(), unused -> new ArrayList<>())
                            .add(new Signature(null, null, listed.signature())));
        } catch (LedgerException e) {
            giveUpOnCache(e);
        }
        signatures
                .entrySet()
                .removeIf(signed -> !origin.md5().equals(signed.getKey().urlMd5())
                        || (signers != null
                                && signers.vouchedUntil(
                                                signed.getValue().stream(),
                                                s -> signers.signerOfEntry(
                                                        signed.getKey().text(), s.bytes()),
                                                now)
                                        .isEmpty()));
        return List.copyOf(signatures.keySet());
    }

    private Optional<Digest> firstInCache(List<DirectoryEntry> entries) throws IOException {
        for (DirectoryEntry entry : entries) {
            if (fromCache(entry.blob())) {
                return Optional.of(entry.blob());
            }
        }
        return Optional.empty();
    }

    private boolean fromCache(Digest expected) throws IOException {
        try {
            if (cacheFailed || !cache.download(expected, file)) {
                return false;
            }
        } catch (LedgerException e) {
            giveUpOnCache(e);
            return false;
        }
        boolean intact = Digest.Algorithm.SHA512.of(file).equals(expected);
        if (!intact) {
            terminal.warn("the cache's copy does not match its SHA-512, and is not used");
        }
        return intact;
    }

    private Result fromOrigin() throws IOException {
        try {
            origin.download(file);
        } catch (IOException e) {
            throw new IOException("the origin " + origin.url().getHost() + " failed: " + e.getMessage(), e);
        }
        return new Result(Source.ORIGIN, Digest.Algorithm.SHA512.of(file));
    }

    private String key() {
        return "file-urlmd5:" + origin.md5();
    }

    private void giveUpOnCache(LedgerException failure) {
        cacheFailed = true;
        terminal.warn("going on without the cache: " + failure.getMessage());
    }
}
