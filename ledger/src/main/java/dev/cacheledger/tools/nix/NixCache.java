package dev.cacheledger.tools.nix;

import dev.cacheledger.access.Permit;
import dev.cacheledger.blob.Upload;
import dev.cacheledger.ledger.Blobs;
import dev.cacheledger.ledger.Body;
import dev.cacheledger.ledger.Ledger;
import dev.cacheledger.ledger.Served;
import dev.cacheledger.ledger.Value;
import dev.cacheledger.ledger.ValueFilter;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.LabelNames;
import dev.cacheledger.model.Mode;
import dev.cacheledger.model.Outcome;
import dev.cacheledger.tools.BlobCache;
import dev.cacheledger.tools.ToolCache;
import io.vertx.core.Future;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The files of a binary cache, by their paths. Inserts replace, since Nix uploads a narinfo again to add a signature. */
public final class NixCache {
    private static final Pattern NARINFO = Pattern.compile("([" + Narinfo.DIGITS + "]{32})\\.narinfo");
    private static final int MAX_NARINFO_BYTES = 1024 * 1024;

    private final Blobs blobs;
    private final BlobCache archives;
    private final ToolCache files;

    public NixCache(Ledger ledger) {
        this.blobs = ledger.blobs();
        this.archives = new BlobCache(ledger);
        this.files = new ToolCache(ledger, "nix", Mode.REPLACE);
    }

    public Future<Optional<Value>> get(Permit.Read permit, String path) {
        return Narinfo.archiveAt(path)
                .map(archive -> archives.get(permit, archive))
                .orElseGet(
                        () -> files.get(permit, partsOf(path), ValueFilter.ANY).map(found -> found.map(Served::value)));
    }

    public Future<?> put(Permit.Write permit, String path, Body body) {
        Optional<Digest> archive = Narinfo.archiveAt(path);
        Matcher narinfo = NARINFO.matcher(path);
        if (archive.isPresent()) {
            return blobs.receive(body, upload -> blobs.put(BlobCache.keyOf(permit, archive.get()), upload));
        } else if (!narinfo.matches()) {
            return files.put(permit, partsOf(path), body);
        }
        return blobs.receive(
                body,
                Digest.Algorithm.SHA256,
                MAX_NARINFO_BYTES,
                upload -> blobs.blocking(() -> {
                            try (InputStream in = upload.open()) {
                                return Narinfo.parse(in.readAllBytes());
                            }
                        })
                        .compose(parsed -> insert(permit, narinfo.group(1), parsed, upload)));
    }

    private Future<Outcome> insert(Permit.Write permit, String hash, Narinfo narinfo, Upload upload) {
        if (!narinfo.hash().equals(hash)) {
            throw new BadInput("StorePath", "has the hash " + narinfo.hash() + ", and the file's name has " + hash);
        }
        return blobs.promiseAll(List.of(BlobCache.keyOf(permit, narinfo.archive())))
                .compose(present -> files.insert(
                        permit.labelled(Map.of(LabelNames.TARGET, narinfo.name(), LabelNames.MNEMONIC, "Nix")),
                        files.key(permit, Map.of("hash", hash)),
                        upload,
                        List.of(narinfo.archive()),
                        present ? Map.of() : Map.of(Ledger.AWAITS_BLOBS, "true")));
    }

    private static Map<String, String> partsOf(String path) {
        Matcher narinfo = NARINFO.matcher(path);
        return narinfo.matches() ? Map.of("hash", narinfo.group(1)) : Map.of("path", path);
    }
}
