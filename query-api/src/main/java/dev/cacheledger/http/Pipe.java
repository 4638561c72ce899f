package dev.cacheledger.http;

import dev.cacheledger.ledger.Futures;
import dev.cacheledger.operations.Administration;
import dev.cacheledger.query.Unavailable;
import io.vertx.core.Future;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Lets a long job write its answer to a stream, on a thread of its own, no faster than the client reads. */
public final class Pipe implements Chunks {
    private static final Logger LOG = LoggerFactory.getLogger(Pipe.class);
    private static final int CHUNK_BYTES = 256 * 1024;
    private static final Semaphore JOBS = new Semaphore(4);

    private final Administration.Job job;
    private final BlockingQueue<CompletableFuture<Optional<byte[]>>> demand = new LinkedBlockingQueue<>();
    private final CompletableFuture<Optional<byte[]>> hungUp = new CompletableFuture<>();
    private boolean started;

    /** If the job throws, the connection is cut, so that the client cannot take half an answer for the whole. */
    public Pipe(Administration.Job job) {
        if (!JOBS.tryAcquire()) {
            throw Unavailable.overload("this node is already running as many exports and checks as it will");
        }
        this.job = job;
    }

    @Override
    public Future<Optional<byte[]>> next() {
        CompletableFuture<Optional<byte[]>> chunk = new CompletableFuture<>();
        demand.add(chunk);
        if (!started) {
            started = true;
            Thread thread = new Thread(this::run, "cacheledger-job");
            thread.setDaemon(true);
            thread.start();
        }
        return Futures.here(chunk);
    }

    @Override
    public void close() {
        demand.add(hungUp);
        if (!started) {
            JOBS.release();
        }
    }

    private void run() {
        try {
            OutputStream out = new BufferedOutputStream(new Sink(), CHUNK_BYTES);
            job.writeTo(out);
            out.flush();
            awaitDemand().complete(Optional.empty());
        } catch (IOException | RuntimeException e) {
            if (!hungUp.isDone()) {
                LOG.warn("A long job failed, and its answer was cut off", e);
                awaitDemand().completeExceptionally(e);
            }
        } finally {
            JOBS.release();
        }
    }

    /** The server's idle timeout closes the connection of a client that stops reading, so this wait ends. */
    private CompletableFuture<Optional<byte[]>> awaitDemand() {
        try {
            return demand.take();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return hungUp;
        }
    }

    private final class Sink extends OutputStream {
        @Override
        public void write(int b) throws IOException {
            write(new byte[] {(byte) b}, 0, 1);
        }

        @Override
        public void write(byte[] bytes, int offset, int length) throws IOException {
            if (!hungUp.isDone()) {
                awaitDemand().complete(Optional.of(Arrays.copyOfRange(bytes, offset, offset + length)));
            }
            if (hungUp.isDone()) {
                throw new IOException("the client hung up");
            }
        }
    }
}
