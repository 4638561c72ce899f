package dev.cacheledger.blob;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.URI;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;

/** Passes connections on to a server on loopback, and cuts some of them in the middle of a large body. */
final class FlakyRelay implements AutoCloseable {
    private static final int CUT_AFTER = 100_000;

    /** How many more connections to cut. */
    final AtomicInteger cuts = new AtomicInteger();

    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());

    FlakyRelay(URI server) throws IOException {
        inBackground(() -> {
            while (!listener.isClosed()) {
                Socket near = listener.accept();
                Socket far = new Socket(InetAddress.getLoopbackAddress(), server.getPort());
                AtomicLong asked = new AtomicLong();
                AtomicLong answered = new AtomicLong();
                inBackground(() -> pass(near, far, asked, answered));
                inBackground(() -> pass(far, near, answered, asked));
            }
        });
    }

    URI endpoint() {
        return URI.create("http://127.0.0.1:" + listener.getLocalPort());
    }

    @Override
    public void close() throws IOException {
        listener.close();
    }

    /** Connections are reused, so a message's count starts anew whenever the other side speaks. */
    private void pass(Socket from, Socket to, AtomicLong passed, AtomicLong passedBack) throws IOException {
        try (InputStream in = from.getInputStream();
                OutputStream out = to.getOutputStream()) {
            byte[] buffer = new byte[8192];
            for (int n = in.read(buffer); n >= 0; n = in.read(buffer)) {
                passedBack.set(0);
                if (passed.addAndGet(n) > CUT_AFTER && cuts.getAndUpdate(left -> Math.max(0, left - 1)) > 0) {
                    return;
                }
                out.write(buffer, 0, n);
            }
        }
    }

    private interface Work {
        void run() throws IOException;
    }

    private static void inBackground(Work work) {
        Thread thread = new Thread(() -> {
            try {
                work.run();
            } catch (IOException closed) {
                // One end has hung up, which is how every connection ends.
            }
        });
        thread.setDaemon(true);
        thread.start();
    }
}
