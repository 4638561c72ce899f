package dev.cacheledger.tools;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.access.Permit;
import dev.cacheledger.api.EntryOutputs;
import dev.cacheledger.blob.Upload;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import io.vertx.core.Future;
import java.io.DataInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.io.input.BoundedInputStream;

/** ccache's results and manifests. It rewrites a manifest each time it learns of another result, so its inserts replace. */
public record CcacheCache(ToolCache values) {
    /** From ccache 4.7 on, an entry starts with these two bytes, its format's version, and its type. */
    private static final short MAGIC = (short) 0xccac;

    private static final byte MANIFEST_TYPE = 1;
    private static final byte KNOWN_VERSION = 1;
    private static final int HEADER_BYTES = 4;
    private static final int CHECKSUM_BYTES = 16;
    private static final long MAX_DESCRIBED_BYTES = 256L << 20;

    public CcacheCache(Ledger ledger) {
        this(new ToolCache(ledger, "ccache", Mode.REPLACE));
    }

    public Future<Outcome> put(Permit.Write permit, Map<String, String> parts, Body body) {
        Key key = values.key(permit, parts);
        Blobs blobs = values.ledger().blobs();
        return blobs.receive(
                body,
                upload -> (upload.fitsInMemory(0)
                                ? succeededFuture(isManifest(upload.bytes()))
                                : blobs.blocking(() -> isManifest(upload)))
                        .map(manifest -> manifest ? permit.labelled(Map.ofEntries(LabelNames.MANIFEST)) : permit)
                        .compose(labelled -> values.insert(labelled, key, upload, List.of(), Map.of())));
    }

    /** An entry as one output, without its header and its checksum, which have the time at which it was made. */
    public static Optional<OutputList> outputs(InputStream entry, long size) throws IOException {
        DataInputStream in = new DataInputStream(BoundedInputStream.builder()
                .setInputStream(entry)
                .setMaxCount(Math.max(0, size - CHECKSUM_BYTES))
                .get());
        try {
            if (size > MAX_DESCRIBED_BYTES
                    || in.readShort() != MAGIC
                    || in.readByte() != KNOWN_VERSION
                    || in.readByte() == MANIFEST_TYPE) {
                return Optional.empty();
            }
            // The compression and its level, a flag and the time; then ccache's version and its namespace.
            in.skipNBytes(3 + Long.BYTES);
            in.skipNBytes(in.readUnsignedByte());
            in.skipNBytes(in.readUnsignedByte());
            long unpacked = Math.max(0, in.readLong());
            return Optional.of(new OutputList(
                    List.of(new EntryOutputs.Output(
                            "(the compiler's results)",
                            unpacked,
                            Digest.Algorithm.SHA256.of(in).hex())),
                    true));
        } catch (EOFException notAnEntry) {
            return Optional.empty();
        }
    }

    private static boolean isManifest(Upload upload) throws IOException {
        try (InputStream in = upload.open()) {
            return isManifest(in.readNBytes(HEADER_BYTES));
        }
    }

    private static boolean isManifest(byte[] start) {
        return start.length >= HEADER_BYTES && ByteBuffer.wrap(start).getShort() == MAGIC && start[3] == MANIFEST_TYPE;
    }
}
