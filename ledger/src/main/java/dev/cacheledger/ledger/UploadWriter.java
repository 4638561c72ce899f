package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.blob.Upload;
import io.vertx.core.AsyncResult;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.internal.buffer.BufferInternal;
import io.vertx.core.streams.ReadStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import org.jspecify.annotations.Nullable;

/**
 * Moves a stream into an upload. One batch is written on a worker while the next gathers, and the stream is paused when
 * that one is full, so an upload of any size holds two batches of memory and no thread.
 */
final class UploadWriter {
    private static final int BATCH_BYTES = 256 * 1024;

    /** A client chooses the size of its chunks, and each costs an object however small it is. */
    private static final int BATCH_CHUNKS = 2048;

    /** Each batch costs two threads a wake-up, so a few long uploads at a time get larger ones. */
    private static final int WIDE_BATCH_BYTES = 2 * 1024 * 1024;

    private static final Semaphore WIDE_UPLOADS = new Semaphore(4);

    /** The disk is set to work while the rest arrives, which leaves little for the sync at the end. */
    private static final long SYNC_BYTES = 8 * 1024 * 1024;

    private final Blobs blobs;
    private final Upload upload;
    private final long limit;
    private final ReadStream<Buffer> body;
    private final Promise<Void> done = Promise.promise();
    private List<Buffer> batch = new ArrayList<>();
    private long batchBytes;
    private long received;
    private long nextSync = SYNC_BYTES;
    private boolean wide;
    private boolean writing;
    private boolean syncing;
    private boolean ended;
    private @Nullable Throwable failure;

    UploadWriter(Blobs blobs, Upload upload, long limit, ReadStream<Buffer> body) {
        this.blobs = blobs;
        this.upload = upload;
        this.limit = limit;
        this.body = body;
    }

    /** Completes, even with a failure, only once no worker is using the upload. */
    Future<Void> drain() {
        body.exceptionHandler(e -> fail(Refusal.ofBrokenBody(e)));
        body.endHandler(unused -> {
            ended = true;
            advance();
        });
        body.handler(this::accept);
        body.resume();
        return done.future().andThen(unused -> WIDE_UPLOADS.release(wide ? 1 : 0));
    }

    private void accept(Buffer chunk) {
        received += chunk.length();
        if (received > limit) {
            fail(Refusal.tooLarge("the value", limit));
        } else if (failure == null) {
            batch.add(chunk);
            batchBytes += chunk.length();
            advance();
        }
    }

    private void fail(Throwable cause) {
        failure = requireNonNullElse(failure, cause);
        advance();
    }

    private void advance() {
        boolean full = batchBytes >= (wide ? WIDE_BATCH_BYTES : BATCH_BYTES) || batch.size() >= BATCH_CHUNKS;
        if (writing) {
            if (full) {
                body.pause();
            }
        } else if (failure == null && (full || (ended && !batch.isEmpty()))) {
            write();
        } else if (failure != null && !syncing) {
            done.tryFail(failure);
        } else if (ended && !syncing) {
            done.tryComplete();
        }
    }

    private void write() {
        List<Buffer> chunks = batch;
        long bytes = batchBytes;
        boolean inMemory = upload.fitsInMemory(bytes);
        batch = new ArrayList<>();
        batchBytes = 0;
        writing = true;
        if (!ended) {
            wide = wide || (received >= WIDE_BATCH_BYTES && WIDE_UPLOADS.tryAcquire());
            syncIfDue();
            body.resume();
        }
        Future<Boolean> written = inMemory
                ? succeededFuture().map(unused -> copy(chunks))
                : Futures.here(blobs.admission.blob(bytes)).compose(admitted -> blobs.blocking(() -> copy(chunks)));
        written.onComplete(result -> {
            writing = false;
            goOn(result);
        });
    }

    private void syncIfDue() {
        if (!syncing && upload.size() >= nextSync) {
            syncing = true;
            nextSync = upload.size() + SYNC_BYTES;
            blobs.blocking(upload.syncSoFar()).onComplete(result -> {
                syncing = false;
                goOn(result);
            });
        }
    }

    private void goOn(AsyncResult<?> step) {
        if (step.failed()) {
            fail(step.cause());
        } else {
            advance();
        }
    }

    private boolean copy(List<Buffer> chunks) {
        try {
            for (Buffer chunk : chunks) {
                upload.write(((BufferInternal) chunk).getByteBuf().nioBuffer());
            }
            return true;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
