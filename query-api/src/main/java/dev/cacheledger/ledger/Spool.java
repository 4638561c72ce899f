package dev.cacheledger.ledger;

import static io.vertx.core.Future.succeededFuture;
import static java.util.Objects.requireNonNullElse;

import dev.cacheledger.blob.Upload;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.streams.ReadStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Moves a stream into an upload. One batch is written on a worker while the next gathers, and the stream is paused when
 * that one is full, so an upload of any size holds two batches of memory and no thread.
 */
final class Spool {
    private static final int BATCH_BYTES = 256 * 1024;

    private final Blobs blobs;
    private final Upload upload;
    private final long limit;
    private final Promise<Void> done = Promise.promise();
    private List<Buffer> batch = new ArrayList<>();
    private long batchBytes;
    private long received;
    private boolean writing;
    private boolean ended;
    private @Nullable Throwable failure;

    Spool(Blobs blobs, Upload upload, long limit) {
        this.blobs = blobs;
        this.upload = upload;
        this.limit = limit;
    }

    /** Completes, even with a failure, only once no worker is using the upload. */
    Future<Void> drain(ReadStream<Buffer> body) {
        body.exceptionHandler(e -> fail(body, new Refusal(Refusal.Kind.CUT_OFF, "the upload was cut off")));
        body.endHandler(unused -> {
            ended = true;
            advance(body);
        });
        body.handler(chunk -> accept(body, chunk));
        body.resume();
        return done.future();
    }

    private void accept(ReadStream<Buffer> body, Buffer chunk) {
        received += chunk.length();
        if (received > limit) {
            fail(body, Refusal.tooLarge("the value", limit));
        } else if (failure == null) {
            batch.add(chunk);
            batchBytes += chunk.length();
            advance(body);
        }
    }

    private void fail(ReadStream<Buffer> body, Throwable cause) {
        failure = requireNonNullElse(failure, cause);
        advance(body);
    }

    private void advance(ReadStream<Buffer> body) {
        boolean full = batchBytes >= BATCH_BYTES;
        if (writing) {
            if (full) {
                body.pause();
            }
        } else if (failure != null) {
            done.tryFail(failure);
        } else if (full || (ended && !batch.isEmpty())) {
            write(body);
        } else if (ended) {
            done.tryComplete();
        }
    }

    private void write(ReadStream<Buffer> body) {
        List<Buffer> chunks = batch;
        boolean inMemory = upload.fitsInMemory(batchBytes);
        batch = new ArrayList<>();
        batchBytes = 0;
        writing = true;
        if (!ended) {
            body.resume();
        }
        Future<Boolean> written =
                inMemory ? succeededFuture().map(unused -> copy(chunks)) : blobs.blocking(() -> copy(chunks));
        written.onComplete(result -> {
            writing = false;
            if (result.failed()) {
                fail(body, result.cause());
            } else {
                advance(body);
            }
        });
    }

    private boolean copy(List<Buffer> chunks) {
        try {
            for (Buffer chunk : chunks) {
                upload.write(ByteBuffer.wrap(chunk.getBytes()));
            }
            return true;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
