package dev.cacheledger.acceptance.tools;

import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.acceptance.fixture.Http;
import dev.cacheledger.acceptance.fixture.NodeTest;
import dev.cacheledger.api.Headers;
import dev.cacheledger.client.Invalidation;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Two builds of one module, by runners that share a name, whose files differ only in their bytes. */
class MavenProtocolIT extends NodeTest {
    private static final List<String> FILES = List.of("app.jar", "app-sources.jar");

    private final String folder = "/maven/" + ns + "/v1.1/org.acme/app/0123/";

    @Test
    void filesTakeEffectWithTheirBuildInfoHoweverUploadsInterleave() {
        upload("A", "app.jar");
        upload("B", "app.jar");
        upload("B", "app-sources.jar");
        upload("A", "app-sources.jar");
        finish("A");
        assertThat(restore(http)).containsExactly("A app.jar", "A app-sources.jar");
        finish("B");
        assertThat(restore(http)).containsExactly("B app.jar", "B app-sources.jar");
    }

    @Test
    void aJobKeepsTheBuildThatItBeganToRestoreUnlessThatIsWithdrawn() {
        save("A");
        Http job = http.with("Cookie", http.get(folder + "buildinfo.xml").header("Set-Cookie"));
        save("B");
        assertThat(restore(job)).containsExactly("A app.jar", "A app-sources.jar");
        withdraw(buildInfo("A"));
        assertThat(job.get(folder + "app.jar").status()).isEqualTo(404);
    }

    @Test
    void aBuildThatLacksAFileGivesWayToTheOneBeforeIt() {
        save("A");
        save("B");
        withdraw("B app-sources.jar");
        assertThat(http.get(folder + "buildinfo.xml").text()).isEqualTo(buildInfo("A"));
        assertThat(restore(http)).containsExactly("A app.jar", "A app-sources.jar");
        withdraw("A app.jar");
        assertThat(http.get(folder + "buildinfo.xml").status()).isEqualTo(404);
        assertThat(http.get(folder + "app.jar").status()).isEqualTo(404);
    }

    @Test
    void withoutHashesAFileIsTheLastOfItsWriterBeforeTheBuildInfo() {
        upload("A", "app.jar");
        http.with(Headers.WRITER, "other").put(folder + "app.jar", "other's");
        http.put(folder + "buildinfo.xml", "not XML");
        after(Instant.now());
        upload("B", "app.jar");
        assertThat(http.get(folder + "app.jar").text()).isEqualTo("A app.jar");
    }

    private void save(String build) {
        FILES.forEach(file -> upload(build, file));
        finish(build);
    }

    private void upload(String build, String file) {
        assertThat(http.put(folder + file, build + " " + file).status()).isEqualTo(200);
    }

    private void finish(String build) {
        assertThat(http.put(folder + "buildinfo.xml", buildInfo(build)).status())
                .isEqualTo(200);
    }

    private void withdraw(String value) {
        client.invalidate(Invalidation.of(Selector.ANY.withDigest(Digest.of(utf8(value)))));
    }

    private Stream<String> restore(Http job) {
        return FILES.stream().map(file -> job.get(folder + file).text());
    }

    private static String buildInfo(String build) {
        return """
                <build><hashFunction>SHA-256</hashFunction><artifact>%s</artifact>
                <attachedArtifacts><attachedArtifact>%s</attachedArtifact></attachedArtifacts></build>""".formatted(describe(build, FILES.get(0)), describe(build, FILES.get(1)));
    }

    private static String describe(String build, String file) {
        byte[] bytes = utf8(build + " " + file);
        return "<fileName>%s</fileName><fileHash>%s</fileHash><fileSize>%d</fileSize>"
                .formatted(file, Digest.of(bytes).hex(), bytes.length);
    }
}
