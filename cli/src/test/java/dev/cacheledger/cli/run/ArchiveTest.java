package dev.cacheledger.cli.run;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.cli.Terminal;
import dev.cacheledger.fixture.Scratch;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ArchiveTest {
    private static final Path GOLDEN = Path.of("src/test/resources/golden/run-v1.hex");

    private final Path root = Scratch.folder("archive");
    private final Path work = root.resolve("work");
    private final Path archive = root.resolve("archive");

    @Test
    void theGoldenArchiveRestoresAndIsWrittenAgainAsItWas() throws IOException {
        Files.write(archive, golden());
        restore("dist", "note");
        assertThat(ArchiveReader.facts(archive)).isEqualTo(Map.of("command", "make", "tool", "run"));
        assertThat(root.resolve("out")).hasContent("built");
        assertThat(root.resolve("err")).hasContent("careful");
        assertThat(work.resolve("dist/latest")).isSymbolicLink().hasContent("#!/bin/sh");
        assertThat(Files.getPosixFilePermissions(work.resolve("dist/app")))
                .isEqualTo(PosixFilePermissions.fromString("rwxr-x---"));

        Path again = root.resolve("again");
        ArchiveWriter.write(
                again, ArchiveReader.facts(archive), root.resolve("out"), root.resolve("err"), outputs("dist", "note"));
        assertThat(body(Files.readAllBytes(again))).isEqualTo(body(golden()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"../../x", "/x", "..", "", "app", "app/x", "a\0b"})
    void aNameThatIsNotANewFileInItsFolderIsRefused(String name) throws IOException {
        String body = new String(body(golden()), ISO_8859_1);
        pack(body.replace("\6latest", (char) name.length() + name).getBytes(ISO_8859_1));
        assertThatThrownBy(() -> restore("dist", "note")).isInstanceOf(Archive.Damaged.class);
        assertThat(work).isEmptyDirectory();
    }

    @Test
    void whenOneOutputCannotBePlacedTheOthersAreTakenBack() throws IOException {
        Files.write(archive, golden());
        Scratch.write(work.resolve("dist/mine"), "kept");
        Scratch.write(work.resolve("file"), "in the way");
        assertThatThrownBy(() -> restore("dist", "file/note")).isInstanceOf(FileAlreadyExistsException.class);
        assertThat(Scratch.files(work)).containsOnly(work.resolve("dist/mine"), work.resolve("file"));
    }

    @Test
    void aLinkInAnOutputsPlaceIsReplacedAndOneAboveItIsNotFollowedOutside() throws IOException {
        Files.write(archive, golden());
        Path outside = Files.createDirectory(root.resolve("outside"));
        Files.createSymbolicLink(Files.createDirectory(work).resolve("dist"), outside);
        assertThatThrownBy(() -> restore("a", "dist/note")).hasMessageContaining("out of the working folder");
        restore("dist", "note");
        assertThat(outside).isEmptyDirectory();
        assertThat(work.resolve("dist/app")).exists();
    }

    @Property(seed = "1", tries = 300)
    void aChangedArchiveRestoresWhollyOrNotAtAll(@ForAll int where, @ForAll byte to, @ForAll boolean cut)
            throws IOException {
        Scratch.delete(work);
        Scratch.write(work.resolve("note"), "before");
        byte[] body = body(golden());
        int at = new Random(where).nextInt(body.length);
        body[at] = to;
        pack(cut ? Arrays.copyOf(body, at) : body);
        try {
            restore("dist", "note");
            assertThat(cut).isFalse();
            assertThat(work.toFile().list()).containsOnly("dist", "note");
        } catch (Archive.Damaged e) {
            assertThat(work.toFile().list()).containsOnly("note");
            assertThat(work.resolve("note")).hasContent("before");
        }
    }

    private Outputs outputs(String... names) throws IOException {
        return Outputs.of(Files.createDirectories(work).toRealPath(), List.of(names));
    }

    private void restore(String... names) throws IOException {
        Terminal terminal = new Terminal(System.in, System.out, System.err, Map.of(), root, false);
        try (Workspace workspace = new Workspace(terminal)) {
            Restore.from(archive, outputs(names), root.resolve("out"), root.resolve("err"), workspace);
        }
    }

    private void pack(byte[] body) throws IOException {
        Files.writeString(archive, Archive.MAGIC);
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(archive, StandardOpenOption.APPEND))) {
            out.write(body);
        }
    }

    private static byte[] golden() throws IOException {
        return HexFormat.of().parseHex(Files.readString(GOLDEN).strip());
    }

    private static byte[] body(byte[] value) throws IOException {
        return new GZIPInputStream(new ByteArrayInputStream(value, Archive.MAGIC.length(), value.length))
                .readAllBytes();
    }
}
