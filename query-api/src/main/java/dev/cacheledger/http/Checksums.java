package dev.cacheledger.http;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import io.vertx.core.MultiMap;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import java.security.MessageDigest;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The checksums that a request's headers give for its body. An algorithm that is not known here is ignored. */
final class Checksums {
    /** RFC 9530's two fields, and RFC 3230's, which has the same members without colons. */
    private static final List<String> LISTS = List.of("Content-Digest", "Repr-Digest", "Digest");

    private static final Map<String, Digest.Algorithm> ALGORITHMS = Map.of(
            "md5", Digest.Algorithm.MD5,
            "sha", Digest.Algorithm.SHA1,
            "sha-256", Digest.Algorithm.SHA256,
            "sha-512", Digest.Algorithm.SHA512);
    private static final Pattern MEMBER = Pattern.compile("([\\w.*-]+)=(:?)([^:;]*)\\2(;.*)?");

    private record Expected(String header, Digest.Algorithm algorithm, Bytes hash) {}

    private final List<Expected> expected = new ArrayList<>();
    private final Map<Digest.Algorithm, MessageDigest> hashes = new EnumMap<>(Digest.Algorithm.class);

    Checksums(MultiMap headers) {
        headers.getAll("Content-MD5").forEach(text -> expect("Content-MD5", Digest.Algorithm.MD5, text.strip()));
        for (String header : LISTS) {
            headers.getAll(header).stream()
                    .flatMap(list -> Stream.of(list.split(",", -1)))
                    .filter(member -> !member.isBlank())
                    .forEach(member -> expectMember(header, member.strip()));
        }
    }

    /** The same stream, which ends in a {@link BadInput} if its bytes do not match. */
    ReadStream<Buffer> guard(ReadStream<Buffer> body) {
        return expected.isEmpty() ? body : new CheckedBody(body, this);
    }

    void update(byte[] bytes) {
        hashes.values().forEach(hash -> hash.update(bytes));
    }

    /** Call it once, after the last byte. */
    Optional<BadInput> mismatch() {
        Map<Digest.Algorithm, Bytes> actual = new EnumMap<>(Digest.Algorithm.class);
        hashes.forEach((algorithm, hash) -> actual.put(algorithm, Bytes.of(hash.digest())));
        return expected.stream()
                .filter(one -> !one.hash.equals(actual.get(one.algorithm)))
                .findFirst()
                .map(one -> new BadInput(one.header, "does not match the body, so nothing was stored"));
    }

    private void expectMember(String header, String member) {
        Matcher parts = MEMBER.matcher(member);
        if (!parts.matches()) {
            throw new BadInput(header, Text.quote(member) + " is not a checksum; write sha-256=:BASE64:");
        }
        Digest.Algorithm algorithm = ALGORITHMS.get(parts.group(1).toLowerCase(Locale.ROOT));
        if (algorithm != null) {
            expect(header, algorithm, parts.group(3));
        }
    }

    private void expect(String header, Digest.Algorithm algorithm, String base64) {
        expected.add(new Expected(header, algorithm, Bytes.fromBase64(header, base64)));
        hashes.computeIfAbsent(algorithm, Digest.Algorithm::start);
    }
}
