package dev.cacheledger.cli.audit;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.api.Archive;
import dev.cacheledger.api.Json;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Text;
import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.util.function.LongConsumer;
import java.util.regex.Pattern;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.io.function.IOConsumer;

/** Reads an export from start to end, as a stream. */
final class ArchiveFile {
    private static final int MAX_JSON_BYTES = 64 * 1024;
    private static final Pattern MEMBER = Pattern.compile("events/\\d+\\.avro|blobs(/[a-z0-9_][a-z0-9._-]*){5}");

    /** {@code offset} is where its bytes start in the file. */
    record Member(String name, long size, long offset, InputStream bytes) {}

    private ArchiveFile() {}

    /** Reads everything, and refuses the archive, by {@code name}, unless it is whole. */
    static Archive.Tail check(String name, InputStream in, LongConsumer progress) {
        MessageDigest checksum = Digest.Algorithm.SHA256.start();
        TarArchiveInputStream tar = new TarArchiveInputStream(new BufferedInputStream(in, 256 * 1024));
        String problem = "is not an export of cacheledger's";
        try {
            checkHead(name, tar, checksum);
            problem = "is truncated: it ends before its " + Archive.TAIL;
            for (TarArchiveEntry member = tar.getNextEntry(); member != null; member = tar.getNextEntry()) {
                if (member.getName().equals(Archive.TAIL)) {
                    Archive.Tail tail = Json.MAPPER.readValue(tar.readNBytes(MAX_JSON_BYTES), Archive.Tail.class);
                    if (Digest.Algorithm.SHA256.finish(checksum).equals(tail.checksum())) {
                        return tail;
                    }
                    throw new BadInput(name, "is damaged: it does not match its checksum");
                } else if (!MEMBER.matcher(member.getName()).matches()) {
                    throw new BadInput(
                            name, "holds " + Text.quote(member.getName()) + ", which is not part of an export");
                }
                checksum.update(member.getName().getBytes(UTF_8));
                new DigestInputStream(tar, checksum).transferTo(OutputStream.nullOutputStream());
                progress.accept(tar.getBytesRead());
            }
        } catch (IOException e) {
            throw new BadInput(name, problem + ", or is damaged");
        }
        throw new BadInput(name, problem);
    }

    /** Visits the members of a checked archive whose names start with {@code prefix}. */
    static void each(Path file, String prefix, IOConsumer<Member> visitor) throws IOException {
        try (FileChannel channel = FileChannel.open(file);
                TarArchiveInputStream tar = new TarArchiveInputStream(Channels.newInputStream(channel))) {
            for (TarArchiveEntry member = tar.getNextEntry(); member != null; member = tar.getNextEntry()) {
                if (member.getName().startsWith(prefix)) {
                    visitor.accept(new Member(member.getName(), member.getSize(), channel.position(), tar));
                }
            }
        }
    }

    private static void checkHead(String name, TarArchiveInputStream tar, MessageDigest checksum) throws IOException {
        TarArchiveEntry first = tar.getNextEntry();
        if (first == null || !first.getName().equals(Archive.HEAD)) {
            throw new EOFException();
        }
        byte[] head = tar.readNBytes(MAX_JSON_BYTES);
        checksum.update(Archive.HEAD.getBytes(UTF_8));
        checksum.update(head);
        int format = Json.MAPPER.readValue(head, Archive.Head.class).format();
        if (format != Archive.FORMAT) {
            throw new BadInput(
                    name,
                    "has format " + format + ", and this version reads " + Archive.FORMAT + "; upgrade cacheledger");
        }
    }
}
