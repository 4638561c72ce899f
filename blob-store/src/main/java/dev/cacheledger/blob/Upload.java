package dev.cacheledger.blob;

import static java.util.Objects.requireNonNull;

import dev.cacheledger.model.BlobNames;
import dev.cacheledger.model.Digest;
import dev.cacheledger.model.Limits;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.util.UUID;
import java.util.concurrent.Callable;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Bytes on their way in, hashed as they arrive. The first {@link Limits#INLINE_BYTES} stay in memory, and more go to a
 * temporary file, which closing removes unless a store has taken it. For one thread at a time.
 */
public final class Upload implements Closeable {
    private final Path folder;
    private final DiskReserve reserve;
    private final Digest.Algorithm algorithm;
    private final MessageDigest hash;
    private final ByteArrayOutputStream memory = new ByteArrayOutputStream(0);
    private @Nullable Path file;
    private @Nullable FileChannel channel;
    private @Nullable Digest digest;
    private long size;

    Upload(Path folder, DiskReserve reserve, Digest.Algorithm algorithm) {
        this.reserve = reserve;
        this.folder = folder;
        this.algorithm = algorithm;
        this.hash = algorithm.start();
    }

    /** Whether {@code more} bytes can be written without touching the disk. */
    public boolean fitsInMemory(long more) {
        return file == null && size + more <= Limits.INLINE_BYTES;
    }

    public void write(ByteBuffer bytes) throws IOException {
        if (digest != null) {
            throw new IllegalStateException("the upload is finished");
        }
        int length = bytes.remaining();
        if (fitsInMemory(length)) {
            byte[] copy = new byte[length];
            bytes.get(bytes.position(), copy);
            hash.update(copy);
            memory.writeBytes(copy);
        } else {
            hash.update(bytes.duplicate());
            writeFully(spill(), bytes);
        }
        size += length;
    }

    /** Copies a stream to its end, and returns false as soon as it proves longer than {@code limit}. */
    public boolean copy(InputStream in, long limit) throws IOException {
        byte[] buffer = new byte[128 * 1024];
        for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
            if (size + n > limit) {
                return false;
            }
            write(ByteBuffer.wrap(buffer, 0, n));
        }
        return true;
    }

    /** A task that puts on the disk what has been written. It may run on another thread while more is written. */
    public Callable<Boolean> syncSoFar() {
        FileChannel written = channel;
        return () -> {
            if (written != null) {
                written.force(false);
            }
            return true;
        };
    }

    void requireRoom(long more) throws IOException {
        reserve.check(more);
    }

    public long size() {
        return size;
    }

    /** Finishes the upload: nothing more can be written. Any number of threads may ask at once. */
    public synchronized Digest digest() {
        if (digest == null) {
            digest = algorithm.finish(hash);
        }
        return digest;
    }

    /** Whether {@code name} is a hash of these bytes. It may read them again, so it may block. */
    public boolean matches(Digest name) throws IOException {
        return digest().equals(name) || BlobNames.matchesAsBlake3(name, this::open);
    }

    /** The bytes of an upload that is no longer than {@link Limits#INLINE_BYTES}. */
    public byte[] bytes() {
        if (size > Limits.INLINE_BYTES) {
            throw new IllegalStateException("the upload is on disk");
        }
        return memory.toByteArray();
    }

    public InputStream open() throws IOException {
        return size <= Limits.INLINE_BYTES
                ? new ByteArrayInputStream(bytes())
                : Files.newInputStream(requireNonNull(file));
    }

    /** A channel on the bytes so far and those to come, which stays readable after the upload is closed. */
    FileChannel reader() throws IOException {
        spill();
        return FileChannel.open(requireNonNull(file));
    }

    /** Lends out a synced file with all the bytes, which {@code use} may move away. An upload that was only in memory is so again afterwards. */
    void withDurableFile(IOConsumer<Path> use) throws IOException {
        boolean inMemory = file == null;
        try {
            spill().force(true);
            use.accept(requireNonNull(file));
        } finally {
            if (inMemory) {
                close();
                channel = null;
                file = null;
            }
        }
    }

    @Override
    public void close() throws IOException {
        if (channel != null) {
            channel.close();
        }
        if (file != null) {
            Files.deleteIfExists(file);
        }
    }

    private FileChannel spill() throws IOException {
        if (channel == null) {
            file = folder.resolve(UUID.randomUUID().toString());
            channel = FileChannel.open(file, StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE);
            writeFully(channel, ByteBuffer.wrap(memory.toByteArray()));
        }
        return channel;
    }

    private void writeFully(FileChannel channel, ByteBuffer bytes) throws IOException {
        reserve.check(bytes.remaining());
        while (bytes.hasRemaining()) {
            channel.write(bytes);
        }
    }
}
