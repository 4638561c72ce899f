package dev.cacheledger.protocol.reapi;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import dev.cacheledger.reapi.BlobDigest;
import dev.cacheledger.tools.bazel.SizedDigest;
import java.util.stream.Stream;

/** The hashes that a client may name blobs by. One that does not say which is told by the hash's length. */
enum DigestFunction {
    SHA256(1, Digest.Algorithm.SHA256),
    BLAKE3(9, Digest.Algorithm.SHA256),
    SHA1(2, Digest.Algorithm.SHA1),
    MD5(3, Digest.Algorithm.MD5),
    SHA512(6, Digest.Algorithm.SHA512);

    final int number;

    /** The one of the same length, under which the store keeps the blobs. */
    private final Digest.Algorithm storedAs;

    DigestFunction(int number, Digest.Algorithm storedAs) {
        this.number = number;
        this.storedAs = storedAs;
    }

    /** Reads a digest that was made with the function of this number, or with 0 any. */
    static SizedDigest read(int number, BlobDigest digest) {
        SizedDigest name = SizedDigest.of(digest);
        return number == 0
                ? name
                : Stream.of(values())
                        .filter(function -> function.number == number)
                        .findFirst()
                        .orElseThrow(() -> new BadInput("digest_function", number + " is not among the capabilities"))
                        .check(name);
    }

    SizedDigest check(SizedDigest name) {
        if (name.digest().algorithm() != storedAs) {
            throw new BadInput("hash", Text.quote(name.digest().hex()) + " is not as long as a " + this);
        }
        return name;
    }
}
