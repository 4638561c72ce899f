package dev.cacheledger.http;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import io.vertx.core.MultiMap;
import java.util.Base64;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Chars;
import net.jqwik.api.constraints.StringLength;

class ChecksumsTest {
    @Property(seed = "34")
    void onlyTheBodyOfTheChecksumMatches(@ForAll byte[] body, @ForAll byte[] other) {
        Checksums checksums = of(
                "sha-256=:" + Base64.getEncoder().encodeToString(Digest.of(body).bytes()) + ":");
        checksums.update(body);
        checksums.update(other);
        assertThat(checksums.mismatch().isEmpty()).isEqualTo(other.length == 0);
    }

    @Property(seed = "35", tries = 3000)
    void aMalformedChecksumNeverPasses(
            @ForAll @Chars({':', '=', ',', ';', 'A', ' ', '/'}) @StringLength(max = 12) String rest) {
        try {
            assertThat(of("md5=" + rest).mismatch()).isPresent();
        } catch (BadInput e) {
            assertThat(e.field()).isEqualTo("Content-Digest");
        }
    }

    private static Checksums of(String header) {
        return new Checksums(MultiMap.caseInsensitiveMultiMap().add("Content-Digest", header));
    }
}
