package dev.cacheledger.model;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Names bytes by their hash. A value is always named by SHA-256; other hashes name blobs, for tools that use them. */
public record Digest(Algorithm algorithm, String hex) {
    /** The hashes that build tools address blobs by. */
    public enum Algorithm {
        MD5("MD5", 32),
        SHA1("SHA-1", 40),
        SHA256("SHA-256", 64),
        SHA512("SHA-512", 128);

        private static final Map<Algorithm, MessageDigest> FRESH = new ConcurrentHashMap<>();

        private final String standardName;
        private final int digits;
        private final String prefix = name().toLowerCase(Locale.ROOT);

        Algorithm(String standardName, int digits) {
            this.standardName = standardName;
            this.digits = digits;
        }

        /** A new hash. Copying a fresh one is much quicker than finding its provider again. */
        public MessageDigest start() {
            try {
                return (MessageDigest)
                        FRESH.computeIfAbsent(this, Algorithm::find).clone();
            } catch (CloneNotSupportedException e) {
                return find();
            }
        }

        private MessageDigest find() {
            try {
                return MessageDigest.getInstance(standardName);
            } catch (NoSuchAlgorithmException e) {
                throw new IllegalStateException("this JVM lacks " + standardName, e);
            }
        }

        public Digest finish(MessageDigest hash) {
            return new Digest(this, Hex.of(hash.digest()));
        }

        public Digest of(byte[] bytes) {
            MessageDigest hash = start();
            hash.update(bytes);
            return finish(hash);
        }

        /** Hashes the rest of a stream, and leaves it open. */
        public Digest of(InputStream in) throws IOException {
            MessageDigest hash = start();
            byte[] buffer = new byte[64 * 1024];
            for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
                hash.update(buffer, 0, n);
            }
            return finish(hash);
        }

        @Internal
        public Digest of(Path file) throws IOException {
            try (InputStream in = Files.newInputStream(file)) {
                return of(in);
            }
        }

        public String prefix() {
            return prefix;
        }
    }

    public Digest {
        if (hex.length() != algorithm.digits || !Hex.isHex(hex)) {
            throw new BadInput("digest", Text.quote(hex) + " is not " + algorithm.digits + " lowercase hex digits");
        }
    }

    /** The digest of a value. */
    public static Digest of(byte[] bytes) {
        return Algorithm.SHA256.of(bytes);
    }

    /** Reads {@code sha256:<hex>}, or the like for another algorithm. */
    public static Digest parse(String field, String text) {
        for (Algorithm algorithm : Algorithm.values()) {
            String hex = text.substring(Math.min(text.length(), algorithm.prefix.length() + 1));
            if (text.startsWith(algorithm.prefix + ":") && hex.length() == algorithm.digits && Hex.isHex(hex)) {
                return new Digest(algorithm, hex);
            }
        }
        throw new BadInput(field, Text.quote(text) + " is not a digest; write sha256: and 64 lowercase hex digits");
    }

    /** Reads bare hex digits, whose number tells the algorithm. */
    public static Digest ofHex(String field, String hex) {
        for (Algorithm algorithm : Algorithm.values()) {
            if (hex.length() == algorithm.digits && Hex.isHex(hex)) {
                return new Digest(algorithm, hex);
            }
        }
        throw new BadInput(field, Text.quote(hex) + " is not an MD5, SHA-1, SHA-256 or SHA-512 in lowercase hex");
    }

    @Internal
    public byte[] bytes() {
        return Hex.bytes(hex);
    }

    @Override
    public String toString() {
        return algorithm.prefix + ":" + hex;
    }
}
