package dev.cacheledger.ledger;

import dev.cacheledger.blob.Blob;
import dev.cacheledger.model.Bytes;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;

/** Bytes that are being handed out. Whoever is given them closes them. */
public sealed interface Value extends AutoCloseable {
    static Value of(byte[] bytes) {
        return new InMemory(Bytes.of(bytes));
    }

    long size();

    /** Reads from the start. It may block. */
    InputStream stream() throws IOException;

    /** Reads what has arrived, from {@code offset} on. */
    InputStream from(long offset);

    /** False for a blob that is still being downloaded. */
    default boolean isWhole() {
        return true;
    }

    @Override
    default void close() {}

    /** Bytes that came with their event, that the server made, or that the blob store keeps in memory. */
    record InMemory(Bytes bytes) implements Value {
        @Override
        public long size() {
            return bytes.size();
        }

        @Override
        public InputStream stream() {
            return from(0);
        }

        @Override
        public InputStream from(long offset) {
            return new ByteArrayInputStream(bytes.toArray(), (int) offset, bytes.size() - (int) offset);
        }
    }

    /** An open blob. */
    record InBlob(Blob blob) implements Value {
        @Override
        public long size() {
            return blob.info().size();
        }

        @Override
        public InputStream stream() throws IOException {
            return blob.stream();
        }

        @Override
        public InputStream from(long offset) {
            return blob.from(offset);
        }

        @Override
        public boolean isWhole() {
            return blob.arrival().isOver();
        }

        @Override
        public void close() {
            blob.close();
        }
    }
}
