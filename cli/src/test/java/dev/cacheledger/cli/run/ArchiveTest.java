package dev.cacheledger.cli.run;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.cacheledger.cli.TestFiles;
import dev.cacheledger.cli.common.Terminal;
import dev.cacheledger.files.Folders;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class ArchiveTest {
    // Properties cannot take a @TempDir.
    private final Path root = Files.createTempDirectory(Path.of("target").toRealPath(), "archive");
    private final Path work = root.resolve("work");
    private final Path archive = root.resolve("archive");
    private final Set<Path> inputs = new HashSet<>();
    private final Workspace workspace;

    ArchiveTest() throws IOException {
        workspace = new Workspace(new Terminal(
                System.in, System.out, System.err, Map.of("TMPDIR", root.toString()), root, false, false, 0));
    }

    @Test
    void theGoldenArchiveRestoresAndIsWrittenAgainAsItWas() throws IOException {
        Files.write(archive, golden());
        CommandOutput printed = restore("dist", "note");
        assertThat(ArchiveReader.facts(archive)).isEqualTo(Map.of("command", "make", "tool", "run"));
        assertThat(printed.stdout()).hasContent("built");
        assertThat(printed.stderr()).hasContent("careful");
        assertThat(work.resolve("dist/latest")).isSymbolicLink().hasContent("#!/bin/sh");
        assertThat(Files.getPosixFilePermissions(work.resolve("dist/app")))
                .isEqualTo(PosixFilePermissions.fromString("rwxr-x---"));

        Path again = root.resolve("again");
        ArchiveWriter.write(again, ArchiveReader.facts(archive), printed, outputs("dist", "note"), false);
        assertThat(again).content(ISO_8859_1).startsWith(Archive.Version.V1.magic);
        assertThat(body(Files.readAllBytes(again))).isEqualTo(body(golden()));
    }

    @Test
    void theSecondGoldenArchiveKeepsHardLinksAndTheOrderOfOutput() throws IOException {
        Files.write(archive, golden(2));
        CommandOutput printed = restore("dist", "note");
        assertThat(Files.isSameFile(work.resolve("dist/app"), work.resolve("note")))
                .isTrue();
        assertThat(Files.readSymbolicLink(work.resolve("dist/gone"))).hasToString("../nothing");
        ByteArrayOutputStream both = new ByteArrayOutputStream();
        PrintStream stream = new PrintStream(both);
        printed.order().replay(printed.stdout(), printed.stderr(), stream, stream);
        assertThat(both.toString(ISO_8859_1)).isEqualTo("one\ntwo\nthree\n");

        Path again = root.resolve("again");
        ArchiveWriter.write(again, ArchiveReader.facts(archive), printed, outputs("dist", "note"), true);
        assertThat(body(Files.readAllBytes(again))).isEqualTo(body(golden(2)));
    }

    @ParameterizedTest
    @CsvSource({
        "dist,   .out,                false",
        "dist,   nothing,             false",
        "dist/l, ../.out,             false",
        "dist/l, ../nothing,          false",
        "dist/l, /no/such/dist/app,   false",
        "dist/l, ../src,              true",
        "dist/l, /bin/sh,             true",
        "dist/l, later,               true"
    })
    void aLinkThatWasStoredUncheckedIsRestoredOnlyIfItIsPlainlySafe(String link, String text, boolean restored)
            throws IOException {
        TestFiles.write(work.resolve(".out/stale"), "");
        inputs.add(TestFiles.write(work.resolve("src"), "").toRealPath());
        Files.createDirectories(work.resolve(link).getParent());
        Files.createSymbolicLink(work.resolve(link), Path.of(text));
        Path empty = Files.createFile(root.resolve("empty"));
        ArchiveWriter.write(
                archive,
                Map.of(),
                new CommandOutput(empty, empty, new Interleaving(List.of())),
                outputs("dist"),
                false);
        Files.delete(work.resolve(link));
        if (restored) {
            restore("dist");
            assertThat(Files.readSymbolicLink(work.resolve(link))).hasToString(text);
        } else {
            assertThatThrownBy(() -> restore("dist")).isInstanceOf(Archive.Damaged.class);
        }
    }

    @Test
    void allOutputsGetOneTimeThatNoInputIsNewerThan() throws IOException {
        Files.write(archive, golden());
        FileTime future = FileTime.from(Instant.parse("2100-01-01T00:00:00Z"));
        inputs.add(Files.setLastModifiedTime(TestFiles.write(work.resolve("src"), ""), future));
        restore("dist", "note");
        for (String name : List.of("dist", "dist/app", "dist/latest", "note")) {
            assertThat(Files.getLastModifiedTime(work.resolve(name), LinkOption.NOFOLLOW_LINKS))
                    .as(name)
                    .isEqualTo(future);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"../../x", "/x", "..", "", "app", "app/x", "a\0b"})
    void aNameThatIsNotANewFileInItsFolderIsRefused(String name) throws IOException {
        String body = new String(body(golden()), ISO_8859_1);
        pack(
                Archive.Version.V1,
                body.replace("\6latest", (char) name.length() + name).getBytes(ISO_8859_1));
        assertThatThrownBy(() -> restore("dist", "note")).isInstanceOf(Archive.Damaged.class);
        assertThat(work).isEmptyDirectory();
    }

    @Test
    void whenOneOutputCannotBePlacedTheOthersAreTakenBack() throws IOException {
        Files.write(archive, golden());
        TestFiles.write(work.resolve("dist/mine"), "kept");
        TestFiles.write(work.resolve("file"), "in the way");
        assertThatThrownBy(() -> restore("dist", "file/note")).isInstanceOf(FileAlreadyExistsException.class);
        assertThat(TestFiles.under(work)).containsOnly(work.resolve("dist/mine"), work.resolve("file"));
    }

    @Test
    void aLinkInAnOutputsPlaceOrAboveItIsNeitherFollowedNorReplaced() throws IOException {
        Files.write(archive, golden());
        Path outside = Files.createDirectory(root.resolve("outside"));
        Files.createSymbolicLink(Files.createDirectory(work).resolve("dist"), outside);
        assertThatThrownBy(() -> restore("a", "dist/note")).hasMessageContaining("out of the working folder");
        assertThatThrownBy(() -> restore("dist", "note")).hasMessageContaining("may write through this link");
        assertThat(outside).isEmptyDirectory();
        assertThat(work.resolve("dist")).isSymbolicLink();
    }

    @Property(seed = "1", tries = 300)
    void aChangedArchiveRestoresWhollyOrNotAtAll(
            @ForAll int where, @ForAll byte to, @ForAll boolean cut, @ForAll Archive.Version version)
            throws IOException {
        Folders.delete(work);
        TestFiles.write(work.resolve("note"), "before");
        byte[] body = body(golden(version == Archive.Version.V1 ? 1 : 2));
        int at = new Random(where).nextInt(body.length);
        body[at] = to;
        pack(version, cut ? Arrays.copyOf(body, at) : body);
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

    private CommandOutput restore(String... names) throws IOException {
        return Restore.from(archive, outputs(names), inputs, workspace);
    }

    private void pack(Archive.Version version, byte[] body) throws IOException {
        Files.writeString(archive, version.magic);
        try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(archive, StandardOpenOption.APPEND))) {
            out.write(body);
        }
    }

    private static byte[] golden() throws IOException {
        return golden(1);
    }

    private static byte[] golden(int version) throws IOException {
        Path file = Path.of("src/test/resources/golden/run-v" + version + ".hex");
        return HexFormat.of().parseHex(Files.readString(file).strip());
    }

    private static byte[] body(byte[] value) throws IOException {
        return new GZIPInputStream(new ByteArrayInputStream(value, Archive.Version.V1.magic.length(), value.length))
                .readAllBytes();
    }
}
