package dev.cacheledger.tools;

import static io.vertx.core.Future.succeededFuture;

import dev.cacheledger.access.Permit;
import dev.cacheledger.blob.Upload;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import io.vertx.core.Future;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;

/** ccache's results and manifests. It rewrites a manifest each time it learns of another result, so its inserts replace. */
public record CcacheCache(ToolCache values) {
    /** From ccache 4.7 on, an entry starts with these two bytes, its format's version, and its type. */
    private static final short MAGIC = (short) 0xccac;

    private static final byte MANIFEST_TYPE = 1;
    private static final int HEADER_BYTES = 4;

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

    private static boolean isManifest(Upload upload) throws IOException {
        try (InputStream in = upload.open()) {
            return isManifest(in.readNBytes(HEADER_BYTES));
        }
    }

    private static boolean isManifest(byte[] start) {
        return start.length >= HEADER_BYTES && ByteBuffer.wrap(start).getShort() == MAGIC && start[3] == MANIFEST_TYPE;
    }
}
