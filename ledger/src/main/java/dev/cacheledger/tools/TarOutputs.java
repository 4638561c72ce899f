package dev.cacheledger.tools;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.api.EntryOutputs;
import dev.cacheledger.model.Digest;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.io.input.BoundedInputStream;

/** Lists the members of a build tool's compressed tar. */
public final class TarOutputs {
    private static final long MAX_UNPACKED_BYTES = 256L << 20;
    private static final int MAX_MEMBERS = 50_000;
    private static final int MAX_NAME_CHARS = 8 << 20;
    /** Gradle's note of which build made the archive. It differs every time, and is no output. */
    private static final String ORIGIN = "METADATA";

    private TarOutputs() {}

    /** Empty if it is no such archive. */
    public static Optional<OutputList> of(ArchiveFormat format, InputStream packed) {
        List<EntryOutputs.Output> outputs = new ArrayList<>();
        try (BoundedInputStream unpacked = BoundedInputStream.builder()
                        .setInputStream(format.unpack(packed))
                        .setMaxCount(MAX_UNPACKED_BYTES)
                        .get();
                TarArchiveInputStream tar = new TarArchiveInputStream(unpacked, UTF_8.name())) {
            // A sparse member is larger than what the archive holds of it.
            long bytes = 0;
            long nameChars = 0;
            for (TarArchiveEntry member = tar.getNextEntry(); member != null; member = tar.getNextEntry()) {
                bytes += member.getRealSize();
                nameChars += member.getName().length();
                if (outputs.size() == MAX_MEMBERS
                        || member.getRealSize() > unpacked.getRemaining()
                        || bytes > MAX_UNPACKED_BYTES
                        || nameChars > MAX_NAME_CHARS) {
                    return Optional.of(new OutputList(outputs, false));
                } else if (!member.isDirectory() && !member.getName().equals(ORIGIN)) {
                    Digest hash = member.getLinkName().isEmpty()
                            ? Digest.Algorithm.SHA256.of(tar)
                            : Digest.of(member.getLinkName().getBytes(UTF_8));
                    outputs.add(new EntryOutputs.Output(member.getName(), member.getRealSize(), hash.hex()));
                }
            }
            return Optional.of(new OutputList(outputs, unpacked.getRemaining() > 0));
        } catch (IOException | IllegalArgumentException notATar) {
            return Optional.empty();
        }
    }
}
