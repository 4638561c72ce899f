package dev.cacheledger.acceptance.faults;

import dev.cacheledger.acceptance.fixture.Scratch;
import java.io.Closeable;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Forwards a loopback port to another, until it is cut. */
final class Tunnel implements Closeable {
    private final int target;
    private final ServerSocket entrance = new ServerSocket(Scratch.port(), 100, InetAddress.getLoopbackAddress());
    private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
    private volatile boolean cut;

    Tunnel(int target) throws IOException {
        this.target = target;
        spawn(this::accept);
    }

    int port() {
        return entrance.getLocalPort();
    }

    int target() {
        return target;
    }

    /** While it is cut, connections are taken and nothing gets through, as on a network that drops packets. */
    void cut(boolean now) {
        cut = now;
        if (!now) {
            sockets.forEach(this::drop);
        }
    }

    @Override
    public void close() throws IOException {
        entrance.close();
        sockets.forEach(this::drop);
    }

    private void accept() {
        while (!entrance.isClosed()) {
            try {
                connect(entrance.accept());
            } catch (IOException closed) {
                return;
            }
        }
    }

    private void connect(Socket client) {
        try {
            Socket server = new Socket(InetAddress.getLoopbackAddress(), target);
            for (Socket socket : List.of(client, server)) {
                socket.setTcpNoDelay(true);
                sockets.add(socket);
            }
            spawn(() -> pump(client, server));
            spawn(() -> pump(server, client));
        } catch (IOException brokerDown) {
            drop(client);
        }
    }

    private void pump(Socket from, Socket to) {
        byte[] buffer = new byte[64 * 1024];
        try {
            for (int n = from.getInputStream().read(buffer);
                    n >= 0;
                    n = from.getInputStream().read(buffer)) {
                if (!cut) {
                    to.getOutputStream().write(buffer, 0, n);
                }
            }
        } catch (IOException closed) {
            // Either end going away ends the other, below.
        }
        drop(from);
        drop(to);
    }

    private void drop(Socket socket) {
        sockets.remove(socket);
        try {
            socket.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static void spawn(Runnable task) {
        Thread thread = new Thread(task, "tunnel");
        thread.setDaemon(true);
        thread.start();
    }
}
