package dev.cacheledger.protocol.reapi;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.tools.bazel.SizedDigest;
import java.util.List;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.constraints.LongRange;

class ResourceNameTest {
    private static final String HASH = "a".repeat(64);

    @Property(seed = "1")
    void aNameIsReadBackWhateverItsInstance(
            @ForAll("instances") List<String> instance,
            @ForAll @LongRange(max = Long.MAX_VALUE / 10) long size,
            @ForAll boolean compressed) {
        String blob = (compressed ? "compressed-blobs/zstd/" : "blobs/") + HASH + "/" + size;
        ResourceName expected = new ResourceName(
                instance.isEmpty() ? Namespace.DEFAULT : new Namespace(instance.get(0)),
                new SizedDigest(Digest.ofHex("hash", HASH), size),
                compressed);
        assertThat(ResourceName.toRead(String.join("/", instance) + "/" + blob)).isEqualTo(expected);
        assertThat(ResourceName.toWrite(String.join("/", instance) + "/uploads/blobs/" + blob + "/blobs/x"))
                .isEqualTo(expected);
    }

    @Property(seed = "2", tries = 3000)
    void anyOtherNameIsABadInput(@ForAll("segments") List<String> segments) {
        String name = String.join("/", segments);
        try {
            assertThat(name).contains(ResourceName.toWrite(name).blob().digest().hex(), "uploads");
        } catch (BadInput refused) {
            assertThat(refused.field()).isIn("resource_name", "name", "namespace", "hash");
        }
    }

    @Provide
    Arbitrary<List<String>> instances() {
        return Arbitraries.of("builds", "linux", "x86.64", "0").list().ofMaxSize(4);
    }

    @Provide
    Arbitrary<List<String>> segments() {
        return Arbitraries.of(
                        "",
                        "a",
                        "..",
                        "uploads",
                        "blobs",
                        "compressed-blobs",
                        "zstd",
                        "blake3",
                        HASH,
                        "7",
                        "-1",
                        "9".repeat(19),
                        "\n")
                .list()
                .ofMaxSize(8);
    }
}
