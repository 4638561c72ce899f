package dev.cacheledger.client;

import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.api.Entries;
import dev.cacheledger.api.EntryView;
import dev.cacheledger.api.EventView;
import dev.cacheledger.api.Events;
import dev.cacheledger.api.Headers;
import dev.cacheledger.api.KeyRequest;
import dev.cacheledger.api.LeaseView;
import dev.cacheledger.api.LookupsRequest;
import dev.cacheledger.api.Preview;
import dev.cacheledger.api.Purged;
import dev.cacheledger.api.RedirectRequest;
import dev.cacheledger.api.ReviewRequest;
import dev.cacheledger.api.SignRequest;
import dev.cacheledger.api.Written;
import dev.cacheledger.client.Transport.Request;
import dev.cacheledger.event.Selector;
import dev.cacheledger.model.BadInput;
import dev.cacheledger.model.Bytes;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Key;
import dev.cacheledger.model.KeyId;
import dev.cacheledger.model.KeyRef;
import dev.cacheledger.model.Namespace;
import dev.cacheledger.model.Shortcode;
import dev.cacheledger.model.Text;
import dev.cacheledger.model.Times;
import dev.cacheledger.trust.Pem;
import dev.cacheledger.trust.Signer;
import dev.cacheledger.trust.Statement;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocketFactory;
import org.jspecify.annotations.Nullable;

/**
 * One namespace of a server, over HTTP. Immutable, safe for many threads, and with nothing to close.
 *
 * <p>Every call blocks. A write returns once it is durable and applied, so the next read on any node shows it. Calls
 * that fail in a way that may pass are tried again, a write under its first event id, so that it takes effect at most
 * once. What fails for good throws {@link LedgerException}.
 */
public final class LedgerClient {
    private final Namespace namespace;
    private final Transport transport;

    /** Collects a client's settings. */
    public static final class Builder {
        private final String base;
        private final Map<String, String> headers = new HashMap<>();
        private Namespace namespace = Namespace.DEFAULT;
        private @Nullable SSLSocketFactory tls;
        private int attempts = 4;
        private Duration timeout = Duration.ofSeconds(90);

        private Builder(URI url) {
            boolean http = "http".equals(url.getScheme()) || "https".equals(url.getScheme());
            if (!http || url.getHost() == null || url.getUserInfo() != null || url.getRawQuery() != null) {
                throw new BadInput("url", "must look like http://HOST:PORT, with no password or query in it");
            }
            this.base = url.toString().replaceAll("/+$", "");
        }

        public Builder namespace(String name) {
            namespace = new Namespace(name);
            return this;
        }

        public Builder token(@Nullable String token) {
            if (token != null && !token.chars().allMatch(c -> c > ' ' && c <= '~')) {
                throw new BadInput("token", "must be printable ASCII, without spaces");
            }
            return header("Authorization", token == null ? null : "Bearer " + token);
        }

        /** The actor, for a server without tokens. */
        public Builder writer(@Nullable String writer) {
            return header(
                    Headers.WRITER, writer == null ? null : Headers.encode(Text.checkIdentifier("writer", writer)));
        }

        /** The CI job, for the audit trail. */
        public Builder run(@Nullable String run) {
            return header(Headers.RUN, run == null ? null : Headers.encode(Text.checkIdentifier("run", run)));
        }

        /** For a private authority, or a client certificate. {@link Pem} makes the managers for one. */
        public Builder tls(SSLContext context) {
            tls = context.getSocketFactory();
            return this;
        }

        /** How often a call is tried in all: 4 by default, with pauses that double from 100 ms up to 2 s. */
        public Builder attempts(int attempts) {
            if (attempts < 1) {
                throw new BadInput("attempts", "must be at least 1");
            }
            this.attempts = attempts;
            return this;
        }

        /** How long the server may stay silent in one try: 90 s by default. */
        public Builder timeout(Duration timeout) {
            this.timeout = Times.checkTtl("timeout", timeout);
            return this;
        }

        /** Does not contact the server. */
        public LedgerClient build() {
            return new LedgerClient(namespace, new Transport(base, tls, headers, attempts, timeout));
        }

        private Builder header(String name, @Nullable String value) {
            headers.compute(name, (unused, old) -> value);
            return this;
        }
    }

    public static Builder to(URI url) {
        return new Builder(url);
    }

    private LedgerClient(Namespace namespace, Transport transport) {
        this.namespace = namespace;
        this.transport = transport;
    }

    public Namespace namespace() {
        return namespace;
    }

    /** The key of a bare string in this namespace. */
    public Key key(String key) {
        return Key.of(namespace, key);
    }

    public Key key(Map<String, String> parts) {
        return new Key(namespace, parts);
    }

    public Written put(KeyRef key, byte[] value) {
        return put(key, value, PutOptions.DEFAULT);
    }

    /** A refused insert is no exception: its outcome is {@code FENCED} or {@code MISMATCH}. */
    public Written put(KeyRef key, byte[] value, PutOptions options) {
        return put(key, () -> new ByteArrayInputStream(value), value.length, options);
    }

    /** Streams a file of any size, which must not change meanwhile. */
    public Written put(KeyRef key, Path file, PutOptions options) throws IOException {
        try (FileChannel readable = FileChannel.open(file)) {
            return put(key, () -> Files.newInputStream(file), readable.size(), options);
        }
    }

    public Optional<byte[]> get(KeyRef key) {
        return get(key, ReadOptions.DEFAULT);
    }

    /** The value, checked against its digest; empty on a miss. */
    public Optional<byte[]> get(KeyRef key, ReadOptions options) {
        try (Download download = download(key, options)) {
            return download.served() ? Optional.of(download.bytes()) : Optional.empty();
        }
    }

    /** Streams a value of any size, or says why there is none. */
    public Download download(KeyRef key, ReadOptions options) {
        Download download = transport.send(Request.get(path("value", options.addTo(query(key))), 404), Download::new);
        if (options.signers() == null || !download.served()) {
            return download;
        }
        boolean vouched = false;
        try {
            vouched = SignatureCheck.holds(namespace, key, entry(key, options), download.digest(), options);
        } finally {
            if (!vouched) {
                download.distrust();
            }
        }
        return download;
    }

    /** Why a key is served or not, and why each other claim lost. */
    public EntryView entry(KeyRef key, ReadOptions options) {
        return get("entry", options.addTo(query(key)), EntryView.class);
    }

    /** The entries of any number of keys, in order, in one request for each thousand. */
    public List<EntryView> entries(List<? extends KeyRef> keys, ReadOptions options) {
        List<EntryView> entries = new ArrayList<>();
        for (int from = 0; from < keys.size(); from += LookupsRequest.MAX_KEYS) {
            List<KeyRequest> batch = keys.subList(from, Math.min(keys.size(), from + LookupsRequest.MAX_KEYS)).stream()
                    .map(key -> KeyRequest.of(own(key)))
                    .toList();
            Request request =
                    Request.post(path("lookups", options.addTo(new QueryString())), new LookupsRequest(batch));
            entries.addAll(transport.call(request, Entries.class).entries());
        }
        return entries;
    }

    /** The entries in which {@code selector} matches anything. Pages are fetched as the stream is read. */
    public Stream<EntryView> list(Selector selector) {
        return Pages.stream(
                next -> get("entries", QueryString.page(selector, next), Entries.class),
                Entries::entries,
                Entries::next);
    }

    /** A key's events, oldest first, with the selectors that hit it. Pages are fetched as the stream is read. */
    public Stream<EventView> history(KeyRef key) {
        return Pages.stream(
                next -> get("history", query(key).add("next", next), Events.class), Events::events, Events::next);
    }

    /** Withdraws what {@code invalidation} matches. */
    public Written invalidate(Invalidation invalidation) {
        return post("invalidations", invalidation.request(false, false), Written.class);
    }

    /** Like {@link #invalidate}, and also deletes the blobs of what it matches, even of what was withdrawn before. */
    public Purged purge(Invalidation invalidation) {
        return post("invalidations", invalidation.request(false, true), Purged.class);
    }

    /** What {@link #invalidate} would withdraw. Changes nothing. */
    public Preview preview(Invalidation invalidation) {
        return post("invalidations", invalidation.request(true, false), Preview.class);
    }

    /** Approves a value under a key; with a null digest, the winner's. */
    public Written review(KeyRef key, @Nullable Digest digest, @Nullable String note) {
        return post("reviews", new ReviewRequest(own(key), digest, note, false), Written.class);
    }

    /** Takes an approval back. */
    public Written revoke(KeyRef key, @Nullable Digest digest, @Nullable String note) {
        return post("reviews", new ReviewRequest(own(key), digest, note, true), Written.class);
    }

    /** Countersigns the standing claims that {@code statement} describes. */
    public Written sign(Statement statement, Signer signer) {
        Bytes signature = signer.sign(statement).bytes();
        return post(
                "signatures",
                new SignRequest(
                        statement.id(), statement.digest(), statement.attributes(), statement.expiresAt(), signature),
                Written.class);
    }

    /** Has {@code to} served wherever {@code from} has no claim. */
    public Written redirect(KeyRef from, KeyRef to) {
        return post("redirects", new RedirectRequest(KeyRequest.of(own(from)), KeyRequest.of(own(to))), Written.class);
    }

    /** Asks for the right to compute a key, and waits as long as {@code options} say. Close what it returns. */
    public Turn lease(Key key, LeaseOptions options) {
        own(key);
        return Turn.await(
                request -> transport
                        .waiting(requireNonNullElse(request.patience(), Duration.ZERO))
                        .call(Request.post(path("leases", new QueryString()), request), LeaseView.class),
                key,
                options);
    }

    private Written put(KeyRef key, Transport.Body body, long length, PutOptions options) {
        String path = path(
                "value", (options.signs() ? options.signed(idOf(key), digestOf(body)) : options).addTo(query(key)));
        return transport.call(new Request("PUT", path, body, length, "application/octet-stream", 409), Written.class);
    }

    private static KeyId idOf(KeyRef ref) {
        if (ref instanceof Shortcode) {
            throw new BadInput("key", "must be named by its parts or its id to be signed");
        }
        return ref instanceof Key key ? key.id() : (KeyId) ref;
    }

    private static Digest digestOf(Transport.Body body) {
        try (InputStream in = body.open()) {
            return Digest.Algorithm.SHA256.of(in);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** This client's server and credentials, for another namespace. */
    LedgerClient in(Namespace other) {
        return new LedgerClient(other, transport);
    }

    Transport transport() {
        return transport;
    }

    <T> T get(String resource, QueryString query, Class<T> type) {
        return transport.call(Request.get(path(resource, query), 200), type);
    }

    <T> T post(String resource, Object document, Class<T> type) {
        return transport.call(Request.post(path(resource, new QueryString()), document), type);
    }

    private String path(String resource, QueryString query) {
        return "/v1/ns/" + namespace + "/" + resource + query;
    }

    private QueryString query(KeyRef key) {
        return new QueryString().add(own(key));
    }

    private KeyRef own(KeyRef ref) {
        if (ref instanceof Key key && !key.namespace().equals(namespace)) {
            throw new BadInput("key", "is in the namespace " + key.namespace() + ", and this client in " + namespace);
        }
        return ref;
    }
}
