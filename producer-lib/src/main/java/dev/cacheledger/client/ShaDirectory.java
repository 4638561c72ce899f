package dev.cacheledger.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.api.DirectoryEntry;
import dev.cacheledger.api.Json;
import dev.cacheledger.client.Transport.Request;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Namespace;
import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** A namespace's shacache and shadir, as {@code cacheledger fetch} uses them. */
@Internal
public final class ShaDirectory {
    private static final int MAX_LISTING_BYTES = 16 * 1024 * 1024;

    /** One signature of one entry. An unsigned entry has an empty one. */
    public record Listed(DirectoryEntry entry, Bytes signature) {}

    private final Namespace namespace;
    private final Transport transport;

    public ShaDirectory(LedgerClient client) {
        this.namespace = client.namespace();
        this.transport = client.transport();
    }

    /** Best first, and unverified. */
    public List<Listed> list(String key) {
        return transport.send(Request.get(directory(key), 404), response -> {
            try (response) {
                String[][] pairs = response.status() == 404
                        ? new String[0][]
                        : Json.MAPPER.readValue(response.body().readNBytes(MAX_LISTING_BYTES), String[][].class);
                return Stream.of(pairs)
                        .map(pair -> new Listed(DirectoryEntry.parse(pair[0]), Bytes.fromBase64("signature", pair[1])))
                        .toList();
            } catch (BadInput | IndexOutOfBoundsException e) {
                throw new IOException("the listing is malformed", e);
            }
        });
    }

    public void add(String key, Listed listed) {
        byte[] pair = Json.write(List.of(listed.entry.text(), listed.signature));
        transport.send(Request.of("PUT", directory(key), pair, "application/json", 201), Transport.Response::discard);
    }

    /** Copies a blob, unverified, to a file. Returns false if there is none. */
    public boolean download(Digest sha512, Path file) {
        return transport.save("/shacache/" + namespace + "/" + sha512.hex(), file);
    }

    public void upload(Path file) throws IOException {
        Request request = new Request(
                "POST",
                "/shacache/" + namespace,
                () -> Files.newInputStream(file),
                Files.size(file),
                "application/octet-stream",
                201);
        transport.send(request, Transport.Response::discard);
    }

    private String directory(String key) {
        return "/shadir/" + namespace + "/" + URLEncoder.encode(key, UTF_8).replace("+", "%20");
    }
}
