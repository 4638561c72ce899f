package dev.cacheledger.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.github.luben.zstd.Zstd;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

class ArchiveFormatTest {
    @Property(seed = "31", tries = 60)
    void anArchiveIsWholeAndEveryStartOfItIsBroken(@ForAll ArchiveFormat format, @ForAll byte[] content)
            throws IOException {
        byte[] archive = pack(format, content);
        for (int length = 0; length <= archive.length; length++) {
            assertThat(format.isBroken(new ByteArrayInputStream(archive, 0, length), length))
                    .as("%d of %d bytes", length, archive.length)
                    .isEqualTo(length < archive.length);
        }
    }

    @Property(seed = "32")
    void otherBytesAreNotJudged(@ForAll ArchiveFormat format, @ForAll String text) throws IOException {
        byte[] bytes = ("x" + text).getBytes(UTF_8);
        assertThat(format.isBroken(new ByteArrayInputStream(bytes), bytes.length))
                .isFalse();
    }

    private static byte[] pack(ArchiveFormat format, byte[] content) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(content);
        }
        return format == ArchiveFormat.GZIP ? packed.toByteArray() : Zstd.compress(content);
    }
}
