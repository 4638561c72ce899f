package dev.cacheledger.tools;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.cacheledger.api.EntryOutputs;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.archivers.tar.TarConstants;
import org.junit.jupiter.api.Test;

class OutputsTest {
    @Property(seed = "17", tries = 300)
    void aDamagedArchiveOrEntryIsListedOrPassedOverAndNeverFails(@ForAll long seed) throws IOException {
        Random random = new Random(seed);
        ByteArrayOutputStream tar = new ByteArrayOutputStream();
        try (TarArchiveOutputStream out = new TarArchiveOutputStream(tar, 512)) {
            out.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
            for (String name : List.of("METADATA", "classes/" + "long".repeat(40), "b")) {
                TarArchiveEntry member = new TarArchiveEntry(name);
                member.setSize(3);
                out.putArchiveEntry(member);
                out.write(new byte[3]);
                out.closeArchiveEntry();
            }
        }
        assertThat(list(tar.toByteArray()).orElseThrow().outputs())
                .extracting(EntryOutputs.Output::size)
                .containsExactly(3L, 3L);
        assertThat(list(damage(tar.toByteArray(), random)).stream())
                .allMatch(found -> found.outputs().size() < 8);

        byte[] entry = damage(
                HexFormat.of()
                        .parseHex("ccac0100010101000000006b29001105342e372e35000000000000007eea" + "00".repeat(20)),
                random);
        assertThat(CcacheCache.outputs(new ByteArrayInputStream(entry), entry.length).stream())
                .allMatch(found -> found.outputs().size() == 1);
    }

    @Test
    void sparseMembersCountAtTheirFullSize() throws IOException {
        ByteArrayOutputStream tar = new ByteArrayOutputStream();
        try (TarArchiveOutputStream out = new TarArchiveOutputStream(tar, 512)) {
            byte[] header = "29 GNU.sparse.size=200000000\n30 GNU.sparse.map=200000000,0\n".getBytes(UTF_8);
            for (int i = 0; i < 3; i++) {
                TarArchiveEntry pax = new TarArchiveEntry("pax", TarConstants.LF_PAX_EXTENDED_HEADER_LC);
                pax.setSize(header.length);
                out.putArchiveEntry(pax);
                out.write(header);
                out.closeArchiveEntry();
                out.putArchiveEntry(new TarArchiveEntry("hole" + i));
                out.closeArchiveEntry();
            }
        }
        OutputList found = list(tar.toByteArray()).orElseThrow();
        assertThat(found.outputs()).extracting(EntryOutputs.Output::size).containsExactly(200_000_000L);
        assertThat(found.complete()).isFalse();
    }

    private static Optional<OutputList> list(byte[] tar) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(tar);
        }
        return TarOutputs.of(ArchiveFormat.GZIP, new ByteArrayInputStream(packed.toByteArray()));
    }

    private static byte[] damage(byte[] whole, Random random) {
        byte[] damaged = Arrays.copyOf(whole, random.nextBoolean() ? whole.length : 1 + random.nextInt(whole.length));
        for (int flips = random.nextInt(12); flips > 0; flips--) {
            damaged[random.nextInt(damaged.length)] = (byte) random.nextInt();
        }
        return damaged;
    }
}
