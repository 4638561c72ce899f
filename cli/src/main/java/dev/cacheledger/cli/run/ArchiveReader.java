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
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Reads an {@link Archive}, and trusts nothing in it. A fault in it is {@link Archive.Damaged}. */
final class ArchiveReader {
    private interface Reading<T> {
        T from(ArchiveReader reader) throws IOException;
    }

    private final DataInputStream in;
    private final byte[] buffer = new byte[Archive.BUFFER_BYTES];
    private int files;

    private ArchiveReader(DataInputStream in) {
        this.in = in;
    }

    static Map<String, String> facts(Path archive) throws IOException {
        return read(archive, ArchiveReader::readFacts);
    }

    /** Makes each of {@code outputs}, which must not exist. */
    static void unpack(Path archive, Path stdout, Path stderr, List<Path> outputs) throws IOException {
        read(archive, reader -> {
            Map<String, String> facts = reader.readFacts();
            reader.content(stdout);
            reader.content(stderr);
            for (Path output : outputs) {
                reader.node(output, 0);
            }
            // Reading the end is also what checks gzip's checksum.
            if (reader.in.read() >= 0) {
                throw new Archive.Damaged("it holds more than the declared outputs");
            }
            return facts;
        });
    }

    private static <T> T read(Path archive, Reading<T> reading) throws IOException {
        try (InputStream file = Files.newInputStream(archive)) {
            if (!new String(file.readNBytes(Archive.MAGIC.length()), UTF_8).equals(Archive.MAGIC)) {
                throw new Archive.Damaged("it is not in the format " + Archive.MAGIC.strip());
            }
            try (DataInputStream in =
                    new DataInputStream(new BufferedInputStream(new GZIPInputStream(file, Archive.BUFFER_BYTES)))) {
                return reading.from(new ArchiveReader(in));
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

    private void node(Path path, int depth) throws IOException {
        if (++files > Archive.MAX_FILES || depth > Archive.MAX_DEPTH) {
            throw new Archive.Damaged("it holds too many files, or they are nested too deeply");
        }
        int kind = in.readUnsignedByte();
        if (kind == Archive.LINK) {
            String target = text();
            if (target.isEmpty()) {
                throw new Archive.Damaged("it holds a link to nothing");
            }
            Files.createSymbolicLink(path, Path.of(target));
            return;
        }
        int mode = in.readUnsignedShort();
        if (kind == Archive.FILE) {
            content(Files.createFile(path));
        } else if (kind == Archive.FOLDER) {
            children(Files.createDirectory(path), depth);
        } else {
            throw new Archive.Damaged("it holds a file of an unknown kind");
        }
        Files.setPosixFilePermissions(path, Archive.permissions(mode));
    }

    private void children(Path folder, int depth) throws IOException {
        Set<String> taken = new HashSet<>(List.of("", ".", ".."));
        for (int left = count(Archive.MAX_FILES); left > 0; left--) {
            String name = text();
            if (name.contains("/") || !taken.add(name)) {
                throw new Archive.Damaged("it holds a file named " + Text.quote(name));
            }
            node(folder.resolve(name), depth + 1);
        }
    }

    private void content(Path file) throws IOException {
        long left = in.readLong();
        if (left < 0) {
            throw new Archive.Damaged("it holds a file of a negative size");
        }
        try (OutputStream out = Files.newOutputStream(file)) {
            while (left > 0) {
                int n = (int) Math.min(left, buffer.length);
                in.readFully(buffer, 0, n);
                out.write(buffer, 0, n);
                left -= n;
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
