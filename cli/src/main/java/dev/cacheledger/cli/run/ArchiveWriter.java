package dev.cacheledger.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.model.Text;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFileAttributes;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/** Writes an {@link Archive}. */
final class ArchiveWriter {
    private final DataOutputStream out;
    private int files;

    private ArchiveWriter(DataOutputStream out) {
        this.out = out;
    }

    static void write(Path archive, Map<String, String> facts, Path stdout, Path stderr, Outputs outputs)
            throws IOException {
        try (OutputStream file = Files.newOutputStream(archive)) {
            file.write(Archive.MAGIC.getBytes(UTF_8));
            try (DataOutputStream out =
                    new DataOutputStream(new BufferedOutputStream(new QuickGzip(file), Archive.BUFFER_BYTES))) {
                ArchiveWriter writer = new ArchiveWriter(out);
                out.writeInt(facts.size());
                for (Map.Entry<String, String> fact : new TreeMap<>(facts).entrySet()) {
                    writer.text(fact.getKey());
                    writer.text(fact.getValue());
                }
                writer.content(stdout);
                writer.content(stderr);
                for (String name : outputs.names()) {
                    writer.node(outputs.folder().resolve(name), 0);
                }
            }
        }
    }

    private void node(Path path, int depth) throws IOException {
        if (++files > Archive.MAX_FILES || depth > Archive.MAX_DEPTH) {
            throw refusal(path, "past the limit of " + Archive.MAX_FILES + " files, " + Archive.MAX_DEPTH + " deep");
        }
        PosixFileAttributes attributes =
                Files.readAttributes(path, PosixFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
        if (attributes.isSymbolicLink()) {
            out.write(Archive.LINK);
            name(path, Files.readSymbolicLink(path).toString());
        } else if (attributes.isRegularFile()) {
            out.write(Archive.FILE);
            out.writeShort(Archive.mode(attributes.permissions()));
            content(path);
        } else if (attributes.isDirectory()) {
            List<Path> children;
            try (Stream<Path> listed = Files.list(path)) {
                children = listed.sorted().toList();
            }
            out.write(Archive.FOLDER);
            out.writeShort(Archive.mode(attributes.permissions()));
            out.writeInt(children.size());
            for (Path child : children) {
                name(child, child.getFileName().toString());
                node(child, depth + 1);
            }
        } else {
            throw refusal(path, "not a file, a folder or a link");
        }
    }

    private void name(Path path, String name) throws IOException {
        if (name.contains("\ufffd")) {
            throw refusal(path, "the name is not UTF-8");
        }
        text(name);
    }

    private void text(String text) throws IOException {
        byte[] bytes = text.getBytes(UTF_8);
        if (bytes.length > Archive.MAX_TEXT_BYTES) {
            throw new IOException(Text.quote(text) + " is past the limit of " + Archive.MAX_TEXT_BYTES + " bytes");
        }
        out.writeInt(bytes.length);
        out.write(bytes);
    }

    private void content(Path file) throws IOException {
        long size = Files.size(file);
        out.writeLong(size);
        if (Files.copy(file, out) != size) {
            throw refusal(file, "it is still being written");
        }
    }

    private static IOException refusal(Path path, String reason) {
        return new FileSystemException(path.toString(), null, reason);
    }

    /** Others are waiting for the result, so speed counts for more than size. */
    private static final class QuickGzip extends GZIPOutputStream {
        QuickGzip(OutputStream out) throws IOException {
            super(out, Archive.BUFFER_BYTES);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }
}
