package dev.cacheledger.cli.run;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.cli.common.RawText;
import dev.cacheledger.model.Text;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import java.util.zip.Deflater;
import java.util.zip.GZIPOutputStream;

/** Writes an {@link Archive}. */
final class ArchiveWriter {
    private final DataOutputStream out;
    private final Map<Object, Integer> indexOfInode = new HashMap<>();
    private int files;

    private ArchiveWriter(DataOutputStream out) {
        this.out = out;
    }

    /** @param linked what {@link OutputAudit#check} returned */
    static void write(Path archive, Map<String, String> facts, CommandOutput printed, Outputs outputs, boolean linked)
            throws IOException {
        List<Integer> turns = printed.order().turns();
        Archive.Version version = linked || !turns.isEmpty() ? Archive.Version.V2 : Archive.Version.V1;
        try (OutputStream file = Files.newOutputStream(archive)) {
            file.write(version.magic.getBytes(UTF_8));
            try (DataOutputStream out =
                    new DataOutputStream(new BufferedOutputStream(new QuickGzip(file), Archive.BUFFER_BYTES))) {
                ArchiveWriter writer = new ArchiveWriter(out);
                out.writeInt(facts.size());
                for (Map.Entry<String, String> fact : new TreeMap<>(facts).entrySet()) {
                    writer.text(fact.getKey());
                    writer.text(fact.getValue());
                }
                writer.content(printed.stdout());
                writer.content(printed.stderr());
                if (version == Archive.Version.V2) {
                    out.writeInt(turns.size());
                    for (int length : turns) {
                        out.writeInt(length);
                    }
                }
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
        BasicFileAttributes attributes =
                Files.readAttributes(path, BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
        if (attributes.isSymbolicLink()) {
            String target = Files.readSymbolicLink(path).toString();
            out.write(Archive.LINK);
            name(path, target);
            if (!Archive.canRestoreLink(target)) {
                throw refusal(path, "the link's text has a doubled or trailing slash");
            }
        } else if (indexOfInode.containsKey(attributes.fileKey())) {
            out.write(Archive.HARD_LINK);
            out.writeInt(indexOfInode.get(attributes.fileKey()));
        } else if (attributes.isRegularFile()) {
            indexOfInode.put(attributes.fileKey(), indexOfInode.size());
            out.write(Archive.FILE);
            out.writeShort(mode(path));
            content(path);
        } else if (attributes.isDirectory()) {
            List<Path> children;
            try (Stream<Path> listed = Files.list(path)) {
                children = listed.sorted().toList();
            }
            out.write(Archive.FOLDER);
            out.writeShort(mode(path));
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
        if (RawText.isLossy(name)) {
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

    private static int mode(Path path) throws IOException {
        return (Integer) Files.getAttribute(path, "unix:mode", LinkOption.NOFOLLOW_LINKS) & 0777;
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
