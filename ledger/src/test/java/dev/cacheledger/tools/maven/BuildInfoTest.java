package dev.cacheledger.tools.maven;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayInputStream;
import java.util.Map;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class BuildInfoTest {
    private static final String PACKAGED = """
            <?xml version="1.0" encoding="UTF-8"?>
            <build xmlns="urn:any"><hashFunction>XX</hashFunction>
              <artifact><fileName>a&amp;b.jar</fileName><fileHash>0f</fileHash><fileSize>7</fileSize></artifact>
              <attachedArtifacts><attachedArtifact><fileName>folder</fileName></attachedArtifact></attachedArtifacts>
              <executions><execution/></executions>
            </build>""";

    @Test
    void listsTheFilesThatWereUploaded() {
        assertThat(parse(PACKAGED))
                .isEqualTo(new BuildInfo("XX", Map.of("a&b.jar", new BuildInfo.File(7, "0f")), true));
    }

    @Test
    void aBuildThatRanPluginsAndSavedNothingCannotBeRestored() {
        assertThat(parse("<build><executions><execution/></executions></build>").restorable())
                .isFalse();
    }

    @Test
    void anEntityIsNeverExpanded() {
        assertThat(parse("<!DOCTYPE build [<!ENTITY e 'XX'>]><build><hashFunction>&e;</hashFunction></build>"))
                .isEqualTo(BuildInfo.UNKNOWN);
    }

    @Property(seed = "33", tries = 2000)
    void damageNeverThrowsOrAddsAFile(@ForAll @IntRange(max = 300) int at, @ForAll byte value) {
        byte[] bytes = PACKAGED.getBytes(UTF_8);
        bytes[at] = value;
        assertThat(BuildInfo.parse(new ByteArrayInputStream(bytes)).files()).hasSizeLessThanOrEqualTo(1);
    }

    private static BuildInfo parse(String xml) {
        return BuildInfo.parse(new ByteArrayInputStream(xml.getBytes(UTF_8)));
    }
}
