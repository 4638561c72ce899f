package dev.cacheledger.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.Text;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributeView;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.function.IOFunction;

/** Reads an {@link Archive}, and trusts nothing in it. A fault in it is {@link Archive.Damaged}. */
final class ArchiveReader {
    /** @param links the symbolic links that were made */
    record Contents(Archive.Version version, CommandOutput printed, List<Path> links) {}

    private static final int SET_GROUP_ID = 02000;

    private final DataInputStream in;
    private final Archive.Version version;
    private final byte[] buffer = new byte[Archive.BUFFER_BYTES];
    private final List<Path> regularFiles = new ArrayList<>();
    private final List<Path> links = new ArrayList<>();
    private int files;

    private ArchiveReader(DataInputStream in, Archive.Version version) {
        this.in = in;
        this.version = version;
    }

    static Map<String, String> facts(Path archive) throws IOException {
        return read(archive, ArchiveReader::readFacts);
    }

    /** Makes each of {@code outputs}, which must not exist. All that is in them gets the modification time {@code time}. */
    static Contents unpack(Path archive, Path stdout, Path stderr, List<Path> outputs, FileTime time)
            throws IOException {
        return read(archive, reader -> {
            reader.readFacts();
            reader.content(stdout);
            reader.content(stderr);
            CommandOutput printed = new CommandOutput(stdout, stderr, reader.order());
            for (Path output : outputs) {
                reader.node(output, 0, time);
            }
            // Reading the end is also what checks gzip's checksum.
            if (reader.in.read() >= 0) {
                throw new Archive.Damaged("it holds more than the declared outputs");
            }
            return new Contents(reader.version, printed, reader.links);
        });
    }

    private static <T> T read(Path archive, IOFunction<ArchiveReader, T> reading) throws IOException {
        try (InputStream file = Files.newInputStream(archive)) {
            String magic = new String(file.readNBytes(Archive.Version.V1.magic.length()), UTF_8);
            Archive.Version version = Arrays.stream(Archive.Version.values())
                    .filter(known -> known.magic.equals(magic))
                    .findFirst()
                    .orElseThrow(() -> new Archive.Damaged("it is not in a format of `run` that this version knows"));
            try (DataInputStream in =
                    new DataInputStream(new BufferedInputStream(new GZIPInputStream(file, Archive.BUFFER_BYTES)))) {
                return reading.apply(new ArchiveReader(in, version));
            }
        } catch (EOFException | ZipException | InvalidPathException e) {
            throw new Archive.Damaged("it is cut short or damaged");
        }
    }

    private Map<String, String> readFacts() throws IOException {
        Map<String, String> facts = new HashMap<>();
        for (int left = count(Archive.MAX_FACTS); left > 0; left--) {
            facts.put(text(), text());
        }
        return facts;
    }

    private Interleaving order() throws IOException {
        List<Integer> turns = new ArrayList<>();
        for (int left = version == Archive.Version.V1 ? 0 : count(Interleaving.MAX_TURNS); left > 0; left--) {
            turns.add(count(Integer.MAX_VALUE));
        }
        return new Interleaving(turns);
    }

    private void node(Path path, int depth, FileTime time) throws IOException {
        if (++files > Archive.MAX_FILES || depth > Archive.MAX_DEPTH) {
            throw new Archive.Damaged("it holds too many files, or they are nested too deeply");
        }
        int kind = in.readUnsignedByte();
        if (kind == Archive.LINK) {
            String target = text();
            if (!Archive.canRestoreLink(target)) {
                throw new Archive.Damaged("it holds a link whose text cannot be restored");
            }
            links.add(Files.createSymbolicLink(path, Path.of(target)));
            Files.getFileAttributeView(path, BasicFileAttributeView.class, LinkOption.NOFOLLOW_LINKS)
                    .setTimes(time, null, null);
            return;
        } else if (kind == Archive.HARD_LINK && version != Archive.Version.V1) {
            Files.createLink(path, regularFiles.get(count(regularFiles.size() - 1)));
            return;
        }
        int mode = in.readUnsignedShort() & 0777;
        if (kind == Archive.FILE) {
            content(Files.createFile(path));
            regularFiles.add(path);
        } else if (kind == Archive.FOLDER) {
            children(Files.createDirectory(path), depth, time);
            // A new folder inherits this bit from its parent, as the command's would have.
            mode |= (Integer) Files.getAttribute(path, "unix:mode") & SET_GROUP_ID;
        } else {
            throw new Archive.Damaged("it holds a file of an unknown kind");
        }
        Files.setLastModifiedTime(path, time);
        Files.setAttribute(path, "unix:mode", mode);
    }

    private void children(Path folder, int depth, FileTime time) throws IOException {
        Set<String> taken = new HashSet<>(List.of("", ".", ".."));
        for (int left = count(Archive.MAX_FILES); left > 0; left--) {
            String name = text();
            if (name.contains("/") || !taken.add(name)) {
                throw new Archive.Damaged("it holds a file named " + Text.quote(name));
            }
            node(folder.resolve(name), depth + 1, time);
        }
    }

    private void content(Path file) throws IOException {
        long size = in.readLong();
        if (size < 0) {
            throw new Archive.Damaged("it holds a file of a negative size");
        }
        try (OutputStream out = Files.newOutputStream(file)) {
            if (IOUtils.copyLarge(in, out, 0, size, buffer) < size) {
                throw new EOFException();
            }
        }
    }

    private String text() throws IOException {
        int length = count(Archive.MAX_TEXT_BYTES);
        in.readFully(buffer, 0, length);
        return new String(buffer, 0, length, UTF_8);
    }

    private int count(int limit) throws IOException {
        int count = in.readInt();
        if (count < 0 || count > limit) {
            throw new Archive.Damaged("it holds a count that is past its limit");
        }
        return count;
    }
}
