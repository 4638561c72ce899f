package dev.cacheledger.client;

import dev.cacheledger.api.Headers;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Reason;
import dev.cacheledger.model.Status;
import dev.cacheledger.model.Words;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.MessageDigest;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** The answer to a request for a value. Close it, whether or not it was {@link #served}. */
public final class Download implements Closeable {
    private final Transport.Response response;
    private boolean distrusted;

    Download(Transport.Response response) {
        this.response = response;
    }

    public boolean served() {
        return response.status() == 200 && !distrusted;
    }

    public Status status() {
        return distrusted ? Status.MISS : Words.parse("status", required(Headers.STATUS), Status.class);
    }

    /** Why it is a miss, or null if it is not. */
    public @Nullable Reason reason() {
        String reason = response.header(Headers.REASON);
        return distrusted ? Reason.UNTRUSTED : reason == null ? null : Words.parse("reason", reason, Reason.class);
    }

    /** The digest of the value served. */
    public Digest digest() {
        return Digest.parse("digest", required(Headers.DIGEST));
    }

    /** When the value served expires, or null for never. */
    public @Nullable Instant expiresAt() {
        String time = response.header(Headers.EXPIRES);
        return time == null ? null : Instant.parse(time);
    }

    /** Whether the value served has the verdict {@code investigate}, and is unreviewed. */
    public boolean alert() {
        return response.header(Headers.ALERT) != null;
    }

    /**
     * Copies the value served to {@code out}.
     *
     * @throws IOException also if the bytes, by then written, do not match {@link #digest}
     */
    public void writeTo(OutputStream out) throws IOException {
        Digest expected = digest();
        MessageDigest hash = expected.algorithm().start();
        InputStream in = response.body();
        byte[] buffer = new byte[64 * 1024];
        for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
            hash.update(buffer, 0, n);
            out.write(buffer, 0, n);
        }
        if (!expected.algorithm().finish(hash).equals(expected)) {
            throw new IOException("the download was cut short or damaged: it does not match " + expected);
        }
    }

    /** The value served, checked against its digest. */
    public byte[] bytes() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        try {
            writeTo(out);
        } catch (IOException e) {
            throw new LedgerException(0, String.valueOf(e.getMessage()), e);
        }
        return out.toByteArray();
    }

    @Override
    public void close() {
        response.close();
    }

    /** Turns this into a miss, because the signatures do not bear the server out. */
    void distrust() {
        distrusted = true;
        close();
    }

    private String required(String header) {
        String value = response.header(header);
        if (value == null || distrusted) {
            throw new IllegalStateException("no value was served");
        }
        return value;
    }
}
