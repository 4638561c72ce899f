package dev.cacheledger.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.cacheledger.api.DiskUsage;
import dev.cacheledger.api.Entries;
import dev.cacheledger.api.EntryOutputs;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.Events;
import dev.cacheledger.api.Imported;
import dev.cacheledger.api.Json;
import dev.cacheledger.api.Matches;
import dev.cacheledger.api.Namespaces;
import dev.cacheledger.api.Needs;
import dev.cacheledger.api.PurgeCount;
import dev.cacheledger.api.ReaderView;
import dev.cacheledger.api.Readers;
import dev.cacheledger.api.Stats;
import dev.cacheledger.api.Verified;
import dev.cacheledger.client.Transport.Request;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Internal;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Namespace;
import java.io.BufferedReader;
import java.io.EOFException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.file.Path;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The calls behind the audit and replay commands. */
@Internal
public final class AuditClient {
    private final LedgerClient client;
    private final Transport transport;

    public AuditClient(LedgerClient client) {
        this.client = client;
        this.transport = client.transport();
    }

    public Namespaces namespaces() {
        return transport.call(Request.get("/v1/namespaces", 200), Namespaces.class);
    }

    /**
     * Also says in which namespaces something matches.
     *
     * @param key narrows the selector to one key; a key's parts are tried in each namespace
     * @param standing whether to pass over what the caller's invalidation would not withdraw
     */
    public Namespaces search(@Nullable KeyRef key, Selector selector, boolean standing) {
        QueryString query = new QueryString().add("search", standing ? "standing" : "any");
        if (key instanceof Key whole) {
            Map<String, String> parts = new HashMap<>(selector.parts());
            parts.putAll(whole.parts());
            query.add(selector.withParts(parts)).add("wholeKey", true);
        } else {
            query.add(selector.withId(null));
            KeyRef id = key != null ? key : selector.id();
            if (id != null) {
                query.add(id);
            }
        }
        return transport.call(Request.get("/v1/namespaces" + query, 200), Namespaces.class);
    }

    /** Counts quickly what {@code invalidation} would withdraw. Changes nothing. */
    public Matches count(Invalidation invalidation) {
        return client.post("invalidations", invalidation.countRequest(false), Matches.class);
    }

    /** Counts what a purge would destroy. Changes nothing. */
    public PurgeCount countPurge(Invalidation invalidation) {
        return client.post("invalidations", invalidation.countRequest(true), PurgeCount.class);
    }

    /** Whether {@code selector} matches any event in a namespace. */
    public boolean hasEvents(Namespace namespace, Selector selector) {
        LedgerClient there = client.in(namespace);
        return Pages.stream(
                        next -> there.get(
                                "events", QueryString.page(selector, next).add("limit", 1), Events.class),
                        Events::events,
                        Events::next)
                .findAny()
                .isPresent();
    }

    /** A page of the namespace's events, oldest first. */
    public Events events(Selector selector, @Nullable String next) {
        return client.get("events", QueryString.page(selector, next).add("limit", 1000), Events.class);
    }

    /** Likewise, from the archive. */
    public Events archivedEvents(Selector selector, @Nullable String next) {
        return client.get(
                "events", QueryString.page(selector, next).add("limit", 1000).add("archive", true), Events.class);
    }

    /** The time before which a key's history may have been cut. */
    public Optional<Instant> horizon(KeyRef key) {
        return Optional.ofNullable(
                client.get("history", new QueryString().add(key).add("limit", 1), Events.class)
                        .horizon());
    }

    /** The time before which the ledger's history is gone. */
    public Optional<Instant> horizon() {
        return Optional.ofNullable(client.get("events", new QueryString().add("limit", 1), Events.class)
                .horizon());
    }

    public DiskUsage usage() {
        return transport.call(Request.get("/v1/usage", 200), DiskUsage.class);
    }

    /** The selector's times are those of the reads. */
    public Stream<ReaderView> readers(Selector selector) {
        return Pages.stream(
                next -> client.get("readers", QueryString.page(selector, next).add("limit", 1000), Readers.class),
                Readers::readers,
                Readers::next);
    }

    public Stats stats(Namespace namespace, @Nullable Instant since, @Nullable Instant until) {
        QueryString query = new QueryString().add("since", since).add("until", until);
        return client.in(namespace).get("stats", query, Stats.class);
    }

    /** {@code only} is {@code conflicts}, {@code alerts} or null. */
    public Stream<EntryView> entries(Selector selector, @Nullable String only, ReadOptions options) {
        return Pages.stream(
                next -> client.get(
                        "entries",
                        options.addTo(QueryString.page(selector, next).add("only", only)),
                        Entries.class),
                Entries::entries,
                Entries::next);
    }

    public EntryOutputs outputs(KeyId id) {
        return client.get("outputs", new QueryString().add(id), EntryOutputs.class);
    }

    public List<Digest> needs(KeyId id, ReadOptions options) {
        return client.get("needs", options.addTo(new QueryString().add(id)), Needs.class)
                .digests();
    }

    /** Copies one of Bazel's blobs, unverified, to a file. Returns false if there is none. */
    public boolean downloadBlob(Digest digest, Path file) {
        return transport.save("/bazel/" + client.namespace() + "/cas/" + digest.hex(), file);
    }

    /** Returns the last line, after showing each earlier one to {@code progress}. */
    public Verified verify(Consumer<Verified> progress) {
        return transport.once().send(Request.post("/v1/admin/verify", Map.of()), response -> {
            try (response) {
                BufferedReader lines = new BufferedReader(new InputStreamReader(response.body(), UTF_8));
                for (String line = lines.readLine(); line != null; line = lines.readLine()) {
                    Verified verified = Json.MAPPER.readValue(line, Verified.class);
                    if (verified.digest() != null) {
                        return verified;
                    }
                    progress.accept(verified);
                }
                throw new EOFException("the check was cut off; the server's log says why");
            }
        });
    }

    /** The archive, which the caller must close. */
    public InputStream export(
            boolean namespaceOnly, @Nullable Instant until, @Nullable String withoutWriter, boolean fromArchive) {
        String path = namespaceOnly ? "/v1/ns/" + client.namespace() + "/export" : "/v1/admin/export";
        return transport.send(
                Request.get(
                        path
                                + new QueryString()
                                        .add("until", until)
                                        .add("withoutWriter", withoutWriter)
                                        .add("archive", fromArchive ? true : null),
                        200),
                Transport.Response::body);
    }

    /** With {@code check}, only asks whether an import that starts with this file may begin. */
    public int importEvents(byte[] file, boolean check) {
        String path = "/v1/admin/import/events" + new QueryString().add("check", check);
        Request request = Request.of("POST", path, file, "application/avro", 200);
        return transport.call(request, Imported.class).events();
    }

    /** Tells the ledger that the history it has imported is whole only from this time on. */
    public void importHorizon(Instant horizon) {
        transport.call(
                Request.post("/v1/admin/import/horizon" + new QueryString().add("at", horizon), Map.of()),
                Imported.class);
    }

    /** {@code path} is the blob's name in the archive, and {@code bytes} is asked once for each try. */
    public void importBlob(String path, long size, Supplier<InputStream> bytes) {
        transport.call(
                new Request("PUT", "/v1/admin/import/" + path, bytes::get, size, "application/octet-stream", 200),
                Imported.class);
    }
}
